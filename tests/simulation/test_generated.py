"""These tests try a few of the generated damages, of which `make soak` tries hundreds."""

import random
from datetime import date, timedelta
from itertools import count, islice

import pytest

from tests.simulation import config_edits
from tests.simulation.exports import files_of
from tests.simulation.generated import Case, warm_site
from tests.simulation.invisible import Deliveries
from tests.simulation.sites import Site
from tests.world import person

TODAY = date(2026, 6, 15)
ROWS = [person(id, position="Lifeguard", start_date="2020-01-01") for id in range(1, 31)]


@pytest.mark.long
@pytest.mark.parametrize("name", ["two-rosters", "jobs-file"])
def test_the_four_fears_reach_a_human_through_generated_damage(tmp_path, server, name):
    cases = (Case.of(seed) for seed in count())
    short = (case for case in cases if case.site == name and case.nights <= 3)
    with warm_site(name, tmp_path, server) as site:
        failures = [f"the warm-up: {broken}" for broken in site.broken[:1]]
        for case in islice(short, 4):
            _, broken = site.play(case)
            if broken:
                failures.append(f"--damages {case.seed}: {broken}")
    assert not failures, "\n".join(failures)


def test_no_generated_edit_changes_a_network_address(world, inbox):
    for seed in range(300):
        edited = config_edits.draw(random.Random(seed), world.settings, ROWS).settings
        assert edited["notify"] == world.settings["notify"]
        assert edited.get("target", {}).get("url") in (None, world.server.url)


def invisible_after(style, *nights):
    """Returns the invisibly wrong ids after nights that are each a true and a delivered export."""
    deliveries = Deliveries(style)
    for number, (true, delivered) in enumerate([(ROWS, ROWS), *nights]):
        exports = files_of(true, Site()), files_of(delivered, Site())
        deliveries.add(*exports, TODAY + timedelta(number))
    return deliveries.invisible


@pytest.mark.parametrize(
    ("style", "delivered", "invisible"),
    [
        ("dropped rows", ROWS[1:], {"1"}),
        ("dropped rows", ROWS[6:], set()),
        ("statuses", ROWS[3:], set()),
        ("statuses", [ROWS[0] | {"position": "Cook"}, *ROWS[1:]], {"1"}),
        ("statuses", [ROWS[0] | {"status": "Terminated"}, *ROWS[1:]], {"1"}),
        ("statuses", [ROWS[0] | {"position": "Lifegaurd"}, *ROWS[1:]], set()),
        ("statuses", [ROWS[0] | {"position": ""}, *ROWS[1:]], set()),
        ("statuses", [ROWS[0] | {"end_date": "2026-01-01"}, *ROWS[1:]], set()),
        ("statuses", [ROWS[0] | {"role": "Administrator"}, *ROWS[1:]], set()),
        ("statuses", [ROWS[0] | {"email": ROWS[1]["email"]}, *ROWS[1:]], set()),
    ],
)
def test_damage_is_invisible_only_if_an_ordinary_night_could_look_the_same(
    style, delivered, invisible
):
    assert invisible_after(style, (ROWS, delivered)) == invisible


@pytest.mark.parametrize(("nights", "invisible"), [(7, {"1"}), (8, set())])
def test_one_deleted_row_is_evident_after_a_week_where_leavers_are_kept(nights, invisible):
    assert invisible_after("statuses", *[(ROWS, ROWS[1:])] * nights) == invisible


def test_the_return_of_a_leaver_whose_row_was_lost_is_as_invisible_as_a_missing_hire():
    with_a_leaver = [ROWS[0] | {"status": "Terminated"}, *ROWS[1:]]
    loss = [(with_a_leaver, with_a_leaver), (with_a_leaver, ROWS[4:])]
    assert invisible_after("statuses", *loss) == set()
    assert invisible_after("statuses", *loss, *[(ROWS, ROWS[4:])] * 9) == {"1"}


@pytest.mark.parametrize(
    ("busy", "nights", "is_invisible"), [(True, 14, True), (True, 15, False), (False, 30, True)]
)
def test_a_frozen_file_is_evident_only_after_two_weeks_at_a_busy_site(busy, nights, is_invisible):
    earlier = [(ROWS[:size], ROWS[:size]) for size in (range(20, 30) if busy else [29] * 10)]
    frozen = [(ROWS, ROWS[:29])] * nights
    assert bool(invisible_after("statuses", *earlier, *frozen)) == is_invisible
