"""`verify`: trying our assumptions on a real Academy, with one throwaway account."""

import logging
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from sync.config import Config
from sync.errors import InputError, PlatformError, RosterSyncError
from sync.job.steps.inputs import Inputs, read_inputs, require_keys
from sync.model import Finding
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
    """`agrees` is told what is about to happen. The state is only read."""
    if config.target.type != "academy":
        raise InputError(f"{config.path}: verify is for Academy, and not {config.target.type}.")
    require_keys(config)
    inputs = read_inputs(config, runtime)
    email = _unused_address(email, config, inputs)
    if not agrees(
        f"At {config.target.url}, this makes or reuses one throwaway account, {email}. It edits, "
        "enrols, closes and reopens that account, and leaves it closed. Nobody else is touched."
    ):
        raise InputError("verify: nothing was sent. To go ahead without being asked, add --yes.")
    if transcript:
        write_private(transcript, b"")
    catalog, lines = inputs.catalog, list[str]()
    assigned = (each for rule in inputs.rules.assignments.rules for each in rule.content)

    def trial_with(runtime: Runtime) -> tuple[Client, Trial]:
        client = connect(config, catalog.client, runtime)
        assert isinstance(client, Client)
        client.connection.transcript = lines
        return client, Trial(client, catalog, email, config.target.duplicate_window, runtime)

    client, trial = trial_with(runtime)
    try:
        with closing(client):
            return list(trial.findings(list(dict.fromkeys([*assigned, *catalog.content]))))
    except RequestError as error:
        raise PlatformError(f"{config.target.url}: verify failed: {error} Run it again.") from None
    finally:
        if trial.may_have_written:
            # With a client of its own, since Ctrl-C or a failure has ended the other.
            _leave_closed(*trial_with(Runtime(runtime.clock)), trial.opened, email)
        if transcript:
            write_private(transcript, "\n".join(lines).encode())


def _unused_address(text: str, config: Config, inputs: Inputs) -> str:
    try:
        email = read_email(text.strip()).lower()
    except CellError:
        email = ""
    if not email:
        raise InputError(f"--email: {quoted(text)} is not an email address. Correct it.")
    roster = inputs.roster
    listed = {row.profile.address for row in roster.rows}.union(
        roster.excluded.values(), *(row.clues for row in roster.rows)
    )
    with open_state(config.state, inputs.platform, dry_run=True) as state:
        managed = state.links.with_email(email)
    if managed or email in listed:
        whose = "on the roster" if email in listed else "that of a managed account"
        raise InputError(f"--email: {email} is {whose}. Give an address that is nobody's.")
    return email


def _leave_closed(client: Client, trial: Trial, accounts: set[str], email: str) -> None:
    with closing(client), suppress(RequestError, RosterSyncError):
        if trial.close_all(accounts):
            return
    log.warning("The account %s may still be open. Deactivate it in the portal.", email)
