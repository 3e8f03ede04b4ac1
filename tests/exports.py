"""Plays a site's ordinary nights, so that a test has a history to judge an export against."""

from datetime import UTC, datetime, timedelta

from tests.world import person


def day(world, days_ahead=0):
    """Returns the date on the world's clock, or a later one, as a roster has it."""
    return str(datetime.fromtimestamp(world.clock.now(), UTC).date() + timedelta(days_ahead))


def edited(rows, ids, **cells):
    """Returns the rows with these cells changed for the people with these ids."""
    ids = {str(id) for id in ids}
    return [row | cells if row["id"] in ids else row for row in rows]


def without(rows, ids):
    ids = {str(id) for id in ids}
    return [row for row in rows if row["id"] not in ids]


def tripped(outcome):
    return [alarm.guard for alarm in outcome.plan.alarms]


def kinds(outcome):
    return [concern.kind for concern in outcome.concerns]


def is_silent(outcome):
    return (outcome.exit_code, outcome.concerns) == (0, ())


def with_turnover(world, rows, nights, drops_rows=False):
    """Runs on `rows`, and then for some silent nights with one leaver and one hire each.

    The leavers are ids 1, 2 and so on, and the hires 1001, 1002 and so on. Returns every export.
    """
    world.run(*rows)
    exports = [rows]
    for night in range(1, nights + 1):
        rows = without(rows, [night]) if drops_rows else edited(rows, [night], status="Terminated")
        rows = [person(1000 + night), *rows]
        assert is_silent(world.nights(1, *rows))
        exports.append(rows)
    return exports


def join_jobs(world, *columns):
    """Has these columns read from jobs.csv, which `write_jobs` writes, and not from the roster."""
    world.configure(
        roster={
            "join": [{"path": "jobs.csv", "key": "id"}],
            "columns": {name: f"Job {name}" for name in columns},
        }
    )


def write_jobs(world, rows):
    columns = ("status", "position", "program_type", "end_date")
    lines = [",".join(["id", *(f"Job {name}" for name in columns)])]
    lines += [",".join([row["id"], *(row.get(name, "") for name in columns)]) for row in rows]
    world.write("jobs.csv", "\n".join(lines) + "\n")
