"""Two organisations in which many things are wrong at once, and have been announced.

The example files named `messy-*` and `steps-*` hold what release 0.2.0 made of these same nights.
So the rows and the rules here have to stay as they are.
"""

from tests.platforms import move_to
from tests.world import DAY, person, staff

RULES = [
    {
        "name": "everyone",
        "unless": {"position": "Cook"},
        "content": ["BASICS"],
        "due_in": "10 days",
        "renew_every": "12 months",
        "renew_before": "30 days",
    },
    {"name": "aquatics", "when": {"program_type": "aquatics"}, "content": ["PATH"]},
    {"name": "camp", "when": {"program_type": "camp"}, "content": ["CAMP"]},
]

AT_FIRST = {
    "1": person(1, "Ann Lee", program_type="Aquatics"),
    "2": person(2, "Bo Park"),
    "3": person(3, "Cy Fox", position="Cook"),
    "4": person(4, "Di Oak"),
    "5": person(5, "Ed Elm"),
    "6": person(6, "Flo Ash"),
    "7": person(7, "Gus Yew"),
    "8": person(8, "Hal Fir"),
    "9": person(9, "Ida Bay"),
    "10": person(10, "Jo Gum"),
    **{row["id"]: row for row in staff(12, start=30)},
}

CELLS_THAT_GO_WRONG = {
    "4": {"status": "Sabbatical"},
    "5": {"location": "Dowtown", "program_type": "Aquatics"},
    "6": person(6, "Zoe Quill"),
    "7": {"email": "not an email", "status": "Terminated", "end_date": "soon"},
    "8": {"status": "Terminated", "end_date": "2026-12-01"},
    "11": person(11, "Kit Ivy", email="family@example.org"),
    "12": person(12, "Lou Ivy", email="family@example.org"),
    "13": person(13, "Max Box", start_date="2028-01-03"),
    "14": person(14, "Ned Rue", end_date="2026-05-01"),
    "15": person(15, "Oli Tea", start_date="2026-05-10", end_date="2026-05-01"),
    "16": person(16, "Pat Fig", email=""),
    "17": person(
        17, "Quin May", status="Terminated", end_date="2025-01-01", rehire_date="2026-06-20"
    ),
    "10": {"start_date": "2027-01-04"},
    "no id": person("", "Rae Nut"),
    "no id again": person("", "Rae Nut", email="rae2@example.org"),
    "no id or name": person("", first_name="", last_name="", email="who@example.org"),
}


def edited(rows, cells):
    """Returns the rows with some of their cells replaced. A key that is new adds a row."""
    return rows | {key: rows.get(key, {}) | changed for key, changed in cells.items()}


MESSY = edited(AT_FIRST, CELLS_THAT_GO_WRONG)


def configure_messy(world):
    world.configure(assignments=RULES, policy={"manual_changes": "hold", "recheck": "all"})


def live_through_messy_nights(world):
    """Runs the job on Academy until holds and concerns of many kinds stand, some acknowledged."""
    configure_messy(world)
    world.roster(*AT_FIRST.values())
    assert world.cli("run").exit_code == 0
    world.load_history((1, "BASICS", 360), *((id, "BASICS", 3) for id in range(30, 42)))
    world.clock.advance(DAY)
    assert world.cli("run").exit_code == 0
    world.edit_by_hand(9, status="inactive")
    world.roster(*MESSY.values())
    world.clock.advance(11 * DAY)
    assert world.cli("run").exit_code == 1
    for id_or_kind in ("2", "no_rule", "13"):
        assert world.cli("done", id_or_kind).exit_code == 0


BEFORE_THE_STEPS = {row["id"]: row for row in staff(12)}
WITH_STEPS = edited(
    BEFORE_THE_STEPS,
    {"1": {"status": "Terminated"}, "2": {"last_name": "Married"}, "3": {"last_name": "Wed"}},
)


def configure_steps(world):
    move_to(world, "intrepid")
    world.one_rule()
    world.configure(guards={"max_deactivations": 5})


def live_through_manual_steps(world):
    """Runs the job on Intrepid until four manual steps wait, of which one person has two."""
    configure_steps(world)
    world.roster(*BEFORE_THE_STEPS.values())
    assert world.cli("run").exit_code == 0
    plan = world.folder / "one-off.json"
    world.cli("content", "reenroll", "BASICS", "--only", "3", "--out", plan)
    assert world.cli("apply", plan).exit_code == 1
    world.roster(*WITH_STEPS.values())
    world.clock.advance(DAY)
    assert world.cli("run").exit_code == 1
