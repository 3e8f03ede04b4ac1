"""The `roster-sync explain` command, which shows all that is known about one person."""

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import say, show
from sync.reports.explain import explanation_lines
from sync.runtime import Runtime
from sync.wording import flags_of


def explain(
    runtime: Runtime,
    who: options.Who,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    roster: options.RosterFile = None,
    sandbox: options.Sandbox = False,
) -> None:
    """Show one person's row, account, rules and past changes, and what happens next."""
    from sync.job import explain as job

    with configured(config, sandbox, runtime) as settings:
        explanations = job.explain(settings, who.strip(), runtime, roster)
        for index, explanation in enumerate(explanations):
            if index > 0:
                say("", "-" * 40, "")
            show(explanation_lines(explanation, settings.timezone, flags_of(config, sandbox)))
