"""The `roster-sync status` command, which shows whether anything needs a human."""

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show, show_json
from sync.errors import ExitCode
from sync.reports.terminal import SHOWN
from sync.runtime import Runtime
from sync.wording import flags_of


def status(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Show the last run and the open problems. Exits 1 if anything needs attention."""
    from sync.job import status as job
    from sync.reports.status import status_document, status_lines

    with configured(config, sandbox, runtime, json=json, offline=True) as settings:
        overview = job.status(settings, runtime)
        if json:
            show_json(status_document(overview))
        else:
            show(status_lines(overview, None if full else SHOWN, flags_of(config, sandbox)))
        return ExitCode.ATTENTION if overview.needs_attention else ExitCode.OK
