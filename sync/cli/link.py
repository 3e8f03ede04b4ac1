"""The `roster-sync link` command, which ties a person to an account."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import say
from sync.runtime import Runtime
from sync.text import listed, quoted
from sync.wording import Command, flags_of


def link(
    runtime: Runtime,
    id: Annotated[str, typer.Argument(metavar="ID", help="The person's HR id.")],
    account: Annotated[str, typer.Argument(metavar="ACCOUNT", help="The account's UUID or email.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    move: Annotated[
        bool, typer.Option("--move", help="Take the account from someone who is still active.")
    ] = False,
    sandbox: options.Sandbox = False,
) -> None:
    """Link a person to an existing account."""
    from sync.job import link as job

    with configured(config, sandbox, runtime) as settings:
        linked = job.link(settings, id.strip(), account.strip(), move, runtime)
        if isinstance(linked, job.Merged):
            say(f"{linked.person} and {linked.other} are one person from the next run on.")
            say("To undo that, add one of the ids to policy.never_merge.")
            return
        profile = linked.account.profile
        say(f"Linked {linked.person} to the account of {quoted(profile.name)}, {profile.email}.")
        completed = listed(f"{name} on {day}" for name, day in linked.completed.items())
        if completed:
            say(f"It has completed {completed}, which now counts for them.")
        else:
            say("It has no completions on record.")
        if linked.taken_from:
            say(f"It is no longer the account of id {linked.taken_from}.")
        if linked.let_go:
            say(f"Their former account, {linked.let_go.profile.email}, is no longer managed.")
        unlink = Command("unlink", (linked.person.id,)).line(flags_of(config, sandbox))
        say(f"The next run brings the account up to date. If it is not theirs, run `{unlink}`.")
