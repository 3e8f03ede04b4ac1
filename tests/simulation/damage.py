"""Defines the hand-written damages, which are things that go wrong in a simulation.

Some can't be generated, such as a killed run. The rest show that one mechanism is needed.
Each damage is a generator that yields once for each night, after setting that night up.
"""

import shutil
from datetime import timedelta

from tests.simulation import administrator
from tests.simulation.organisation import SMALL_SITE
from tests.world import CATALOG, DAY


def _for_nights(sim, nights, **tonight):
    for _ in range(nights):
        vars(sim.tonight).update(tonight)
        yield


def _editing(ids, **cells):
    return lambda rows: [row | cells if ids is None or row["id"] in ids else row for row in rows]


def _without(ids):
    return lambda rows: [row for row in rows if row["id"] not in ids]


def half_an_export(sim):
    yield from _for_nights(sim, 2, export=lambda rows: rows[: len(rows) // 8])


def rows_lost_above_a_footer(sim):
    lost = {each.id for each in sim.some(2)}

    def cut(rows):
        return [*_without(lost)(rows), {"id": f"Total records: {len(rows)}"}]

    yield from _for_nights(sim, 1, export=cut)


def a_column_is_blank(sim):
    column = "end_date" if sim.organisation.style == "end dates" else "position"
    yield from _for_nights(sim, 2, export=_editing(None, **{column: ""}))


def some_positions_are_blank(sim):
    ids = {each.id for each in sim.organisation.fixtures[:2]}
    yield from _for_nights(sim, 3, export=_editing(ids, position=""))


def a_site_is_missing(sim):
    def cut(rows):
        return [row for row in rows if row["location"] != SMALL_SITE]

    yield from _for_nights(sim, 2, export=cut)


def people_go_missing_one_by_one(sim):
    """Drops people from the export in two steps, each too small to look wrong alone."""
    staff = sum(each.is_working(sim.today) for each in sim.organisation.humans)
    step = max(4, staff // 15)
    ids = [each.id for each in sim.some(2 * step)]
    yield from _for_nights(sim, 1, export=_without(ids[:step]), undetectable=True)
    yield from _for_nights(sim, 2, export=_without(ids))


def a_vacant_row(sim):
    [leaver] = sim.some(1)
    yield from _for_nights(sim, 1, export=lambda rows: [*rows, {"status": "Vacant"}])
    leaver.end = sim.today - timedelta(1)
    yield from _for_nights(sim, 3, export=lambda rows: [*rows, {"status": "Vacant"}])


def a_held_person_becomes_a_lifeguard(sim):
    [human] = sim.some(1, position="Cook") or sim.some(1)
    yield from _for_nights(sim, 2, export=_editing({human.id}, email="broken"))
    human.position = "Lifeguard"
    sim.forget_that_they_were_named(human)
    yield from _for_nights(sim, 2, export=_editing({human.id}, email="broken"))


def a_hire_has_an_old_end_date(sim):
    if sim.organisation.style != "end dates":
        human = sim.organisation.hire(sim.today - timedelta(400))
        end = sim.today - timedelta(300)
        yield from _for_nights(sim, 2, export=_editing({human.id}, end_date=end))


def a_hire_is_cancelled(sim):
    human = sim.organisation.hire(start := sim.today + timedelta(5))
    yield
    human.end = sim.today - timedelta(1)
    cancelled = sim.row_of(human) | {"status": "Active", "end_date": start - timedelta(1)}
    yield from _for_nights(sim, 2, export=lambda rows: [*_without({human.id})(rows), cancelled])
    human.start = human.end


def days_for_months(sim):
    yield from _for_nights(sim, 2, config={"renew_every": "12 days"})


def a_misspelt_rule(sim):
    yield from _for_nights(sim, 2, config={"lifeguard": "lifegaurd"})


def a_wrong_clock(sim):
    yield from _for_nights(sim, 1, clock_error=sim.random.choice((3653, 40, -3653)) * DAY)


def a_kill(sim):
    for _ in range(3):
        sim.organisation.hire(sim.today)
    yield from _for_nights(sim, 1, kill_at=sim.random.randrange(1, 4))


def the_receiver_is_down(sim):
    yield from _for_nights(sim, 16, events_are_lost=True, ordinary_life=True)


def one_days_events_are_lost(sim):
    """Loses two days' events, and waits a month until the people concerned show as late."""
    yield from _for_nights(sim, 2, events_are_lost=True, ordinary_life=True)
    yield from _for_nights(sim, 33, ordinary_life=True)


def an_old_backup_is_restored(sim):
    sim.world.cli("state", "backup", backup := sim.world.folder / "backup.db")
    yield from _for_nights(sim, 12, ordinary_life=True)
    with sim.receiver_stopped():
        shutil.copyfile(backup, sim.world.state_file)
    yield


def the_state_is_lost(sim):
    """Deletes the state on the night after someone leaves.

    No leaver returns afterwards: their completions are lost, so they would be announced as overdue.
    """
    while any(_would_leave_no_trace(sim, each) for each in sim.organisation.humans):
        yield
    for each in sim.organisation.humans:
        each.gone_for_good = each.has_left(sim.today)
    leaver = max(sim.some(99), key=lambda each: each.start)  # The runs folder has the newest hire.
    leaver.end, leaver.gone_for_good = sim.today - timedelta(1), True
    with sim.receiver_stopped():
        sim.world.lose_state()
    sim.merged.clear()
    sim.fears.forget_lateness()  # The days that people had worked are lost with the state.
    yield


def _would_leave_no_trace(sim, human):
    """Whether the human leaves tonight, and only the state knows of them.

    If it were lost too, no program could name them. The manual says how to find such accounts.
    """
    is_leaving = human.end == sim.today - timedelta(1) and sim.organisation.style == "dropped rows"
    plans = (sim.world.folder / "runs").glob("*.json")
    return is_leaving and not any(human.email in plan.read_text("utf-8") for plan in plans)


def an_id_goes_to_a_relative(sim):
    leaver = next(each for each in sim.some(99) if each.completed)
    leaver.end = sim.today - timedelta(1)
    yield
    relative = sim.organisation.hire(sim.today)
    relative.first, relative.last = "Zora", leaver.last
    relative.email = f"zora.{relative.id}@example.org"
    row, gone = sim.row_of(relative) | {"id": leaver.id}, _without({leaver.id, relative.id})
    yield from _for_nights(sim, 2, export=lambda rows: [*gone(rows), row])


def an_address_is_recycled(sim):
    address = f"jsmith{sim.night}@example.org"
    administrator.import_history(sim, [(address, "con-basics", sim.today - timedelta(9))])
    yield from _for_nights(sim, 3, ordinary_life=True)
    sim.organisation.hire(sim.today, "Cook").email = address
    yield from _for_nights(sim, 2)


def a_suspension_and_a_night_of_leave(sim):
    [human] = sim.some(1)
    human.suspended = True
    sim.world.edit_by_hand(human.email, status="inactive")
    every_account = {"recheck": "all"}
    leave = {"status": "Leave", "start_date": sim.today + timedelta(30), "rehire_date": ""}
    yield from _for_nights(sim, 1, export=_editing({human.id}, **leave), config=every_account)
    yield from _for_nights(sim, 2, config=every_account)
    human.suspended = False


def a_course_gets_a_new_sku(sim):
    sim.skus["con-basics"] = f"BASICS{sim.night}"
    sim.world.write("catalog.csv", CATALOG.replace(",BASICS", f",{sim.skus['con-basics']}"))
    yield


def a_course_leaves_the_catalog(sim):
    catalog = (sim.world.folder / "catalog.csv").read_text()
    yield from _for_nights(sim, 2, config={"extra": ["con-camp"]})
    sim.world.write("catalog.csv", catalog.replace("con-camp,Overnight Camp,course,CAMP\n", ""))
    yield from _for_nights(sim, 2, must_go_through=True)
    sim.world.write("catalog.csv", catalog)


ALL = [each for name, each in list(vars().items()) if name[0] != "_" and hasattr(each, "__code__")]
