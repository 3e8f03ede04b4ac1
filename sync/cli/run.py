"""The `roster-sync run` command, which plans and applies in one go."""

from contextlib import ExitStack

import sync
from sync.cli import options
from sync.cli.configured import configured
from sync.cli.output import present_outcome
from sync.errors import ExitCode, InputError
from sync.runtime import Runtime


def run(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    roster: options.RosterFile = None,
    only: options.Only = None,
    partial: options.Partial = False,
    recheck: options.Recheck = None,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Make a plan, check the guards and apply it. This is the command to schedule."""
    from sync.notify.when import notify_of_broken_config

    # The stack lets the `try` cover only the loading. `sync.run` notifies of its own errors.
    with ExitStack() as stack:
        try:
            settings = stack.enter_context(
                configured(config, sandbox, runtime, json=json, writes=True)
            )
        except InputError as error:
            if not sandbox:
                notify_of_broken_config(config, error)
            raise
        outcome = sync.run(
            settings,
            roster=roster,
            only=only or (),
            partial=partial,
            recheck=recheck,
            runtime=runtime,
        )
    return present_outcome(outcome, settings, json, full)
