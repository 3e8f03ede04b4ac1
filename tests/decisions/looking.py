"""What the tests of decisions look at."""

from sync.model import day_of
from tests.world import DAY


def night(world, days=1):
    """Lets some days pass, and returns the exit code and all the output of `run -q`."""
    world.clock.advance(days * DAY)
    result = world.cli("run", "-q")
    return result.exit_code, result.output


def day(world, later=0):
    """Returns the date that is `later` days from today."""
    return day_of(world.clock.now() + later * DAY, world.config.timezone)


def decide(world, *arguments, days=None):
    """Runs a command that records a decision, for some days if given, and returns what it says."""
    until = () if days is None else ("--until", day(world, days))
    result = world.cli(*arguments, *until, "--note", "In hospital")
    assert result.exit_code == 0, result.output
    return result.stdout


def statuses_on(world, date):
    return {each["id"]: each["status"] for each in world.json("report", "--as-of", date)["people"]}


def agreed_status(world):
    """Returns the one status that `report`, `report --as-of` and `status` all give everyone."""
    totals = world.json("status")["training"]
    [status] = {
        *world.statuses().values(),
        *statuses_on(world, day(world)).values(),
        *(status for status, count in totals.items() if count),
    }
    return status
