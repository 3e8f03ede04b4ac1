"""Random sequences of rosters, through real HTTP and a real state."""

import tempfile
from dataclasses import replace
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from sync.model import Cause
from tests.world import World, person

FIRST_NAMES = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"]
"""One for each human, and never changed: the test knows an account's human by it."""
DAMAGE = [{"email": "broken"}, {"id": ""}, {"status": "?"}, {"location": "?"}, {"id": "#N/A"}]
ROW_CAUSES = {Cause.UNREADABLE_ROW, Cause.UNKNOWN_STATUS, Cause.UNKNOWN_VALUE, Cause.MISSING_VALUE}

humans = st.sampled_from(FIRST_NAMES)
events = st.one_of(
    st.tuples(
        st.sampled_from(["hire", "quit", "vanish", "marry", "renumber", "second job"]),
        humans,
        st.none(),
    ),
    st.tuples(st.just("new email"), humans, st.sampled_from("abcd")),
    st.tuples(st.sampled_from(["take email", "swap"]), humans, humans),
    st.tuples(st.just("damage"), humans, st.sampled_from(DAMAGE)),
)


class HR:
    def __init__(self):
        self.rows = {name: person(name, f"{name} Lee") for name in FIRST_NAMES}
        self.listed = set(FIRST_NAMES[:4])
        self.two_jobs = set()

    def night(self, happenings):
        damaged = {}
        for kind, name, detail in happenings:
            row = self.rows[name]
            match kind:
                case "hire":
                    self.listed.add(name)
                    row["status"] = "Active"
                case "quit":
                    row["status"] = "Terminated"
                case "vanish":
                    self.listed.discard(name)
                case "marry":
                    row["last_name"] += "s"
                case "renumber":
                    row["id"] += "0"
                case "second job":
                    self.two_jobs ^= {name}
                case "new email":
                    row["email"] = f"{detail}@example.org"
                case "take email":
                    row["email"] = self.rows[detail]["email"]
                case "swap":
                    other = self.rows[detail]
                    row["email"], other["email"] = other["email"], row["email"]
                case "damage":
                    damaged[name] = detail
        rows = [self.rows[name] | damaged.get(name, {}) for name in sorted(self.listed)]
        second = {"location": "Lakeview", "program_type": "Aquatics"}
        jobs = [row | second for row in rows if row["first_name"] in self.two_jobs]
        return [*rows, *jobs, person("anchor")]


def decisions(plan):
    """What the plan decides, without the row numbers."""
    changes = [replace(change, rows=()) for change in plan.changes]
    return changes, sorted((hold.person, hold.name, hold.cause) for hold in plan.holds)


@given(
    st.lists(st.lists(events, max_size=5), min_size=2, max_size=5),
    st.randoms(use_true_random=False),
)
def test_any_series_of_rosters_ends_with_the_right_accounts_on_the_right_people(
    server, nights, random
):
    with tempfile.TemporaryDirectory() as folder:
        world, hr = World(Path(folder), server), HR()
        world.configure(guards={"max_deactivations": 99, "max_updates": 99})
        world.run(*hr.night([]))
        for happenings in nights:
            check_night(world, hr, hr.night(happenings), random)


def check_night(world, hr, rows, random):
    before = {account.uuid: account for account in world.accounts}
    shuffled = world.plan(*random.sample(rows, len(rows)))
    outcome = world.run(*rows)
    after = {account.uuid: account for account in world.accounts}
    assert decisions(shuffled) == decisions(outcome.plan), "row order made a difference"
    assert all(result.verdict == "done" for result in outcome.results)
    assert not world.plan().changes, "the next plan is not empty"
    assert world.academy.ignored == 0

    for uuid, account in before.items():
        assert after[uuid].name.split()[0] == account.name.split()[0], "it passed to someone else"

    held_rows = [rows[number - 2] for hold in outcome.holds for number in hold.rows]
    for row in held_rows:
        for uuid, account in before.items():
            # Under a new id and a new address at once, nothing says that the account is theirs.
            theirs = account.name.split()[0] == row["first_name"]
            if theirs and (row["id"] == account.id or row["email"] == account.email):
                assert after[uuid] == account, "a held person's account was touched"

    held_names = {row["first_name"] for row in held_rows}
    unreadable = [
        rows[n - 2] for hold in outcome.holds if hold.cause in ROW_CAUSES for n in hold.rows
    ]
    for name in set(FIRST_NAMES) - held_names:
        row = hr.rows[name]
        open_accounts = [
            account
            for account in after.values()
            if account.active
            and account.name.split()[0] == name
            # An account stays open while a broken row has its address.
            and (
                account.id == row["id"] or all(account.email != bad["email"] for bad in unreadable)
            )
        ]
        if name in hr.listed and row["status"] == "Active":
            [account] = open_accounts
            assert (account.id, account.email) == (row["id"], row["email"])
            assert account.name == f"{name} {row['last_name']}"
            assert ("Lakeview" in account.locations) == (name in hr.two_jobs)
            assert account.training >= ({"BASICS", "PATH"} if name in hr.two_jobs else {"BASICS"})
        else:
            assert all(
                any(each.email == bad["email"] for bad in unreadable) for each in open_accounts
            )


moves = st.tuples(
    humans,
    st.sampled_from(["staff", "volunteers"]),
    st.sampled_from(["Active", "Active", "Terminated", "absent", "damaged", "marry", "new email"]),
)


@given(st.lists(st.lists(moves, max_size=6), min_size=3, max_size=7))
def test_a_person_on_two_rosters_has_one_account_that_is_open_while_they_are_active_on_either(
    server, nights
):
    with tempfile.TemporaryDirectory() as folder:
        world = World(Path(folder), server)
        world.add_volunteers()
        world.configure(guards={"max_deactivations": 99, "max_updates": 99})
        rows = {name: person(name, f"{name} Lee") for name in FIRST_NAMES}
        serving = {(name, "staff"): "Active" for name in FIRST_NAMES[:4]}
        serving |= {(name, "volunteers"): "Active" for name in FIRST_NAMES[2:]}
        for happenings in [[], *nights]:
            before, damaged = dict(serving), set()
            for name, roster, what in happenings:
                if what == "damaged":
                    damaged.add((name, roster))
                elif what in ("Active", "Terminated", "absent"):
                    serving[name, roster] = what
            for name, roster, what in happenings:
                # A new id together with a new name or email leaves nothing to match on.
                stays = before.get((name, roster)) == serving.get((name, roster)) == "Active"
                if stays and not any(who == name for who, _ in damaged):
                    field = {"marry": "last_name", "new email": "email"}.get(what)
                    rows[name] |= {field: f"x{rows[name][field]}"} if field else {}
            check_two_rosters(world, rows, serving, damaged)


def check_two_rosters(world, rows, serving, damaged):
    for roster, prefix, file in ("staff", "", "roster.csv"), ("volunteers", "V", "volunteers.csv"):
        listed = [
            rows[name]
            | {"id": prefix + name, "status": "?" if (name, where) in damaged else status}
            for (name, where), status in serving.items()
            if where == roster and status != "absent"
        ]
        world.roster(*listed, person(f"{prefix}anchor"), name=file)
    outcome = world.nights(1)
    assert all(result.verdict == "done" for result in outcome.results)
    assert not world.plan().changes, "the next plan is not empty"
    assert damaged or not outcome.holds
    for name, row in rows.items():
        [account] = [each for each in world.accounts if each.name.split()[0] == name]
        active = {where for (who, where), it in serving.items() if (who, it) == (name, "Active")}
        if not any(who == name for who, _ in damaged):
            assert account.active == bool(active)
            assert not active or account.email == row["email"]
            assert "volunteers" not in active or "CAMP" in account.training
