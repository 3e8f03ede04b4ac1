import gc
import sqlite3
from contextlib import closing

import pytest

from sync.model import Row
from tests.world import person, staff


@pytest.mark.parametrize(
    ("tonight", "requests"),
    [
        ([person(1), person(2, program_type="Aquatics")], 2),
        ([person(1, "First1 Marsh", program_type="Aquatics")], 2),
        ([person(1, status="Terminated")], 2),
        ([], 2),
        ([person(1)], 0),
        ([person(1), person(2, status="Terminated")], 1),
    ],
    ids=["new", "changed", "leaver", "absent", "unchanged", "long gone"],
)
def test_a_change_costs_a_fixed_number_of_requests_and_the_next_run_costs_none(
    world, tonight, requests
):
    world.configure(policy={"recheck": 0})
    others = staff(5, start=10)
    world.run(person(1), *others)
    world.forget_requests()
    assert world.run(*tonight, *others).exit_code == 0
    assert len(world.requests) == requests
    world.forget_requests()
    world.run()
    assert not world.sandbox.log


def test_a_quiet_run_adds_one_row_to_the_state(world):
    def rows():
        with closing(sqlite3.connect(world.state_file)) as db:
            tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            return sum(
                db.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for (name,) in tables
            )

    world.run(*staff(20), *staff(5, start=30, status="?"), *staff(5, start=40, status="Terminated"))
    before = rows()
    world.run()
    assert rows() == before + 1


def test_requests_stay_under_the_rate_limit(world):
    world.configure(target={"rate_limit": 10, "concurrency": 1})
    world.run(*staff(30))
    first, *_, last = world.sandbox.log
    assert last.at - first.at >= 59 / 10  # On the leaping clock.


def test_a_program_that_runs_night_after_night_keeps_no_old_roster(world):
    def rows():
        return sum(
            type(each) is Row and each.profile.position == "Kept?" for each in gc.get_objects()
        )

    world.run(*staff(3, position="Kept?"))
    world.nights(1)
    assert rows() == 0
