"""The `roster-sync record` command, which shows one person's whole history."""

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import log, show
from sync.cli.output import refuse_to_overwrite
from sync.runtime import Runtime
from sync.system.files import write_private


def record(
    runtime: Runtime,
    who: options.Who,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    html: options.Html = None,
    sandbox: options.Sandbox = False,
) -> None:
    """Show one person's whole history for an auditor, even after they have left."""
    from sync.job import record as job
    from sync.reports.record import record_lines, record_page

    with configured(config, sandbox, runtime, offline=True) as settings:
        made = job.record(settings, who.strip(), runtime)
        refuse_to_overwrite(settings, [html])
        if html:
            write_private(html, record_page(made))
        show(record_lines(made))
        # This goes to stderr, since the record itself may be handed on and must name nobody else.
        for other in made.others:
            word = other.id if other.email.lower() == who.strip().lower() else other.email
            advice = f" For their record, ask for {word}." if word else ""
            log.warning(
                "%s has also used %s, and is not included in this record.%s", other, who, advice
            )
