"""The work of `verify`: testing our assumptions on a real Academy with a throwaway account."""

import logging
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from sync.config import Config
from sync.errors import InputError, PlatformError, RosterSyncError
from sync.job.steps.inputs import Inputs, read_inputs, require_keys
from sync.model import Content, Finding
from sync.roster.fields import CellError, read_email
from sync.runtime import Runtime
from sync.state import open_state
from sync.system.files import write_private
from sync.targets.academy.client import Client
from sync.targets.academy.trial import Trial
from sync.targets.protocol import RequestError, connect
from sync.text import quoted

log = logging.getLogger(__name__)


def verify(
    config: Config,
    email: str,
    runtime: Runtime,
    agrees: Callable[[str], bool],
    transcript: Path | None = None,
) -> list[Finding]:
    """Tests our assumptions about the Academy platform's API, and returns a finding for each.

    The tests use a throwaway account with the address `email`. `agrees` is given a description of
    what will happen, and nothing is sent unless it returns true. Requests and replies are saved in
    the file `transcript`, if given. The state is only read.
    """
    if config.target.type != "academy":
        raise InputError(
            f"{config.path}: verify only works with Academy, and this config is for "
            f"{config.target.type}."
        )
    require_keys(config)
    inputs = read_inputs(config, runtime)
    email = _unused_address(email, config, inputs)
    if not agrees(
        f"At {config.target.url}, this makes or reuses one throwaway account, {email}. It edits, "
        "enrols, closes and reopens that account, and leaves it closed. Nobody else is touched."
    ):
        raise InputError("verify: nothing was sent. To go ahead without being asked, add --yes.")
    if transcript:
        # A file that can't be written should stop the command before anything is sent.
        write_private(transcript, b"")
    catalog = inputs.catalog
    lines: list[str] = []

    def trial_with(runtime: Runtime) -> tuple[Client, Trial]:
        client = connect(config, catalog.client, runtime)
        assert isinstance(client, Client)
        client.connection.transcript = lines
        trial = Trial(
            client=client,
            catalog=catalog,
            email=email,
            wait=config.target.wait_before_repeat,
            runtime=runtime,
        )
        return client, trial

    client, trial = trial_with(runtime)
    try:
        with closing(client):
            return list(trial.findings(_content_with_assigned_first(inputs)))
    except RequestError as error:
        raise PlatformError(f"{config.target.url}: verify failed: {error} Run it again.") from None
    finally:
        if trial.may_have_written:
            # Cleaning up needs a new client, since Ctrl-C or a failure may have ended the first.
            new_client, cleanup = trial_with(Runtime(runtime.clock))
            _leave_closed(new_client, cleanup, accounts=trial.opened, email=email)
        if transcript:
            write_private(transcript, "\n".join(lines).encode())


def _content_with_assigned_first(inputs: Inputs) -> list[Content]:
    """Returns each course and learning path once, beginning with those that the config assigns."""
    content: list[Content] = []
    for rule in inputs.rules.assignments.rules:
        content.extend(rule.content)
    content.extend(inputs.catalog.content)
    return list(dict.fromkeys(content))


def _unused_address(text: str, config: Config, inputs: Inputs) -> str:
    """Returns the text as a lower-case email address that is safe for a throwaway account.

    Raises `InputError` if the text is not an address, is on the roster, or is the address of an
    account that the sync manages.
    """
    try:
        email = read_email(text.strip()).lower()
    except CellError:
        email = ""
    if not email:
        raise InputError(f"--email: {quoted(text)} is not an email address. Correct it.")
    roster = inputs.roster
    listed = set(roster.excluded.values())
    for row in roster.rows:
        listed.add(row.profile.address)
        listed.update(row.clues)
    with open_state(config.state, inputs.platform, dry_run=True, zone=config.timezone) as state:
        managed = state.links.with_email(email)
    if managed or email in listed:
        whose = "on the roster" if email in listed else "that of a managed account"
        raise InputError(f"--email: {email} is {whose}. Give an address that no real person uses.")
    return email


def _leave_closed(client: Client, trial: Trial, accounts: set[str], email: str) -> None:
    """Deactivates the throwaway accounts whose ids are in `accounts`, and closes the client.

    If any of them may still be open, it logs a warning that names their address, `email`.
    """
    with closing(client), suppress(RequestError, RosterSyncError):
        if trial.close_all(accounts):
            return
    log.warning("The account %s may still be open. Deactivate it in the portal.", email)
