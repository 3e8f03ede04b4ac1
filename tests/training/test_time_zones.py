import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from sync.job.record import record
from sync.runtime import Runtime
from tests.world import DAY, person, staff

HOUR = 3600
ZONES = ["Pacific/Pago_Pago", "America/Los_Angeles", "Australia/Sydney", "Pacific/Kiritimati"]


def completed(world, *flags):
    people = world.json("report", *flags)["people"]
    return {each["id"]: each["content"][0]["completed"] for each in people}


def load(world, *lines):
    file = world.write("past.csv", "\n".join(["person,content,date", *lines, ""]))
    return world.cli("events", "import", file).stdout


@pytest.mark.parametrize(
    ("zone", "hours", "day"),
    [("America/Los_Angeles", 13, "2026-06-15"), ("Australia/Sydney", 10, "2026-06-16")],
    ids=["six in the evening", "eight in the morning"],
)
def test_a_completion_is_dated_in_the_rosters_timezone(world, academy, zone, hours, day):
    world.configure(roster={"timezone": zone})
    world.one_rule(renew_every="10 days")
    world.run(person(1))
    world.clock.advance(hours * HOUR)
    academy.complete(1)
    assert completed(world) == {"1": day}
    assert f"  {day}  Abuse Basics" in world.cli("explain", "1").stdout
    assert str(record(world.config, "1", Runtime(world.clock)).completions[0].day) == day
    assert f"on record, since {day}" in world.cli("report").stdout
    assert "Loaded 0 completions; 1 already on record" in load(world, f"1,BASICS,{day}")
    world.clock.advance(9 * DAY)
    assert world.json("status")["training"]["complete"] == 1
    world.clock.advance(DAY)
    assert world.json("status")["training"]["expired"] == 1


def test_a_withdrawal_covers_imported_copies_of_its_local_day_alone(world, academy):
    world.configure(roster={"timezone": "America/Los_Angeles"})
    world.one_rule()
    world.run(person(1))
    world.clock.advance(13 * HOUR)
    academy.complete(1)
    world.clock.advance(2 * DAY)
    assert "2026-06-15" in world.cli("events", "withdraw", "1", "BASICS", "--note", "Test").stdout
    load(world, "1,BASICS,2026-06-15")
    assert completed(world) == {"1": None}
    load(world, "1,BASICS,2026-06-16")
    assert completed(world) == {"1": "2026-06-16"}


def test_an_imported_date_keeps_its_day_in_every_zone(world):
    world.run(*staff(2))
    load(world, "1,BASICS,2026-03-08", "2,BASICS,2026-06-15")
    world.clock.advance(2 * DAY)
    for zone in [*ZONES, None]:
        world.configure(roster={"timezone": zone})
        assert completed(world) == {"1": "2026-03-08", "2": "2026-06-15"}
        assert completed(world, "--as-of", "2026-06-15")["2"] == "2026-06-15"
        assert "  2026-03-08  Abuse Basics" in world.cli("explain", "1").stdout


def test_an_imported_time_with_a_zone_is_converted_to_the_rosters(world):
    world.configure(roster={"timezone": "America/Los_Angeles"})
    world.run(*staff(2))
    load(world, "1,BASICS,2026-06-02T01:00:00Z", "2,BASICS,2026-06-02T00:00:00Z")
    assert completed(world) == {"1": "2026-06-01", "2": "2026-06-02"}


@pytest.mark.parametrize("version", [1, 2])
def test_a_date_that_an_earlier_release_imported_keeps_its_day(world, version):
    script = (Path(__file__).parents[1] / "formats" / f"state-{version}.sql").read_text("utf-8")
    with closing(sqlite3.connect(world.state_file)) as db:
        db.executescript(script.replace("http://127.0.0.1:8765", world.server.url))
    world.one_rule()
    world.roster(person("001", "Ann Lee"))
    for zone in ZONES:
        world.configure(roster={"timezone": zone})
        assert completed(world)["001"] == "2026-01-02"


def test_a_change_of_zone_repeats_no_reset(world):
    world.one_rule(renew_every="12 months")
    world.run(person(1))
    world.load_history((1, "BASICS", 400))
    for zone in ["UTC", *ZONES]:
        world.configure(roster={"timezone": zone})
        world.nights(1)
        assert world.account(1).resets == 1
