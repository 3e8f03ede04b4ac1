"""`roster-sync explain`."""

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
    """Why one person has, or lacks, something: their row, account, rules and past."""
    from sync.job import explain as job

    with configured(config, sandbox, runtime) as settings:
        for number, explanation in enumerate(job.explain(settings, who.strip(), runtime, roster)):
            if number:
                say("", "-" * 40, "")
            show(explanation_lines(explanation, settings.timezone, flags_of(config, sandbox)))
