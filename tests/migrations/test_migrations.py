import json

import pytest

import sync
from sync.sandbox import Fault
from tests.files import text
from tests.world import actions, held, person, staff

ANN = person(1, "Ann Lee")


def planned(world, *arguments):
    result = world.cli(*arguments, "--out", world.folder / "one-off.json")
    assert result.exit_code in (0, 1, 3), result.stderr
    return sync.load_plan(world.folder / "one-off.json")


def refusal(world, *arguments):
    before = world.state_file.exists() and world.cli("state", "export", world.folder / "a.csv")
    result = world.cli(*arguments)
    assert result.exit_code == 2
    if before:
        world.cli("state", "export", world.folder / "b.csv")
        assert (world.folder / "a.csv").read_bytes() == (world.folder / "b.csv").read_bytes()
    return result.stderr


class TestAdopt:
    def export(self, world):
        return world.write(
            "users.csv", text([["Email Address"], *([each.email] for each in world.accounts)])
        )

    def decisions(self, world, *rows):
        return world.write("answers.csv", text([["decision", "id", "account email"], *rows]))

    @pytest.mark.parametrize(
        ("name", "email", "id", "why"),
        [
            ("Robert Lee-Park", "home@example.org", None, "the same name, under another address"),
            ("Bob Lee-Park", "home@example.org", None, "a nickname, and another address"),
            (
                "R. Lee-Park",
                "robert.lee-park@example.org",
                None,
                "a nickname, and the same address",
            ),
            ("Robert Park", "home@example.org", None, "part of the surname"),
            ("Lee-Park Robert", "home@example.org", None, "the other way round"),
            ("Front Desk", "robert.lee-park@example.org", None, "the same email, in another name"),
            ("Front Desk", "desk@example.org", "1", "their id, in another name"),
        ],
    )
    def test_adopt_suggests_a_doubtful_pair_and_nobody_gets_a_second_account(
        self, world, name, email, id, why
    ):
        made = world.hand_made(name, email, id)
        world.roster(person(1, "Robert Lee-Park"))
        plan = planned(world, "adopt", self.export(world), "--deactivate-unmatched")
        assert (held(plan), plan.changes) == ({"1": "doubtful_match"}, ())
        assert why in (world.folder / "one-off-doubtful.csv").read_text(encoding="utf-8")
        world.apply(plan)
        assert (world.run().exit_code, world.accounts) == (1, [made])

    def test_link_and_done_each_settle_one_doubtful_match_from_adopt(self, world):
        kept = world.hand_made("Ann Lee", "ann@example.org")
        world.hand_made("First2 Last2", "namesake@example.org")
        world.roster(ANN, person(2))
        world.apply(planned(world, "adopt", self.export(world)))
        assert world.cli("link", 1, kept.email).exit_code == world.cli("done", 2).exit_code == 0
        assert (world.run().exit_code, world.account(1).uuid, len(world.accounts)) == (
            0,
            kept.uuid,
            3,
        )

    def test_adopt_only_plans_and_lists_the_unmatched_accounts(self, world, open_page):
        world.hand_made("Annie Lee", "home@example.org", id="7")
        by_id = world.hand_made("First2 Last2", "two@example.org", id="2")
        world.hand_made("Long Gone", active=False)
        world.roster(person(2), person(3))
        export = world.write("users.csv", self.export(world).read_text() + "deleted@example.org\n")
        page = world.folder / "plan.html"
        plan = planned(world, "adopt", export, "--html", page)
        assert (actions(plan), plan.changes[0].after.id) == ({"2": "link"}, by_id.uuid)
        assert [each.profile.name for each in plan.unmatched] == ["Annie Lee"]
        assert "deleted@example.org" in " ".join(plan.warnings)
        assert "home@example.org" in open_page(page).inner_text("#unmatched")
        assert (world.writes, world.state_file.exists()) == ([], False)

    def test_adopt_does_not_deactivate_the_account_of_someone_whose_row_is_held(self, world):
        world.hand_made("Ann Lee", "home@example.org")
        world.roster(ANN | {"location": "?"})
        yes = self.decisions(world, ["yes", 1, "home@example.org"])
        plan = planned(
            world, "adopt", self.export(world), "--deactivate-unmatched", "--decisions", yes
        )
        assert not plan.changes
        world.apply(plan)
        assert held(world.run(ANN)) == {"1": "doubtful_match"}

    @pytest.mark.parametrize(
        ("rows", "message"),
        [
            ([["maybe", 1, "a@example.org"]], 'row 2: the decision is "maybe"'),
            ([["yes", 9, "a@example.org"]], 'row 2: id "9" is not on the roster'),
            ([["yes", 1, "z@example.org"]], "row 2: the export has no account"),
            ([["yes", 1, "a@example.org"], ["yes", 1, "b@example.org"]], "row 2 says yes too"),
            ([["yes", 1, "a@example.org"], ["yes", 2, "a@example.org"]], "row 2 says yes too"),
        ],
    )
    def test_adopt_names_a_bad_decision_with_its_row(self, world, rows, message):
        world.hand_made("Ann Lee", "a@example.org")
        world.hand_made("Ann Lee", "b@example.org")
        world.roster(ANN, person(2))
        out = world.folder / "plan.json"
        assert message in refusal(
            world,
            "adopt",
            self.export(world),
            "--out",
            out,
            "--decisions",
            self.decisions(world, *rows),
        )
        assert not out.exists()

    @pytest.mark.parametrize("email", [ANN["email"], "home@example.org"])
    def test_adopt_does_not_deactivate_the_account_of_a_row_without_an_id(self, world, email):
        world.hand_made("Ann Lee", email)
        world.roster(ANN | {"id": ""}, person(2))
        plan = planned(world, "adopt", self.export(world), "--deactivate-unmatched")
        assert (plan.changes, "may be the account of row 2" in " ".join(plan.warnings)) == (
            (),
            True,
        )

    def test_adopting_another_branchs_export_leaves_earlier_doubts_standing(self, world):
        world.roster(ANN)
        for name in ("Ann Lee", "Bo Park"):
            made = world.hand_made(name, f"{name[0]}@example.org")
            world.apply(planned(world, "adopt", world.write("u.csv", f"Email\n{made.email}\n")))
        assert held(world.run()) == {"1": "doubtful_match"}

    def test_adopt_never_overwrites_a_file_of_decisions(self, world):
        world.hand_made("Ann Lee", "a@example.org")
        world.roster(ANN)
        file = self.decisions(world, ["yes", 1, "a@example.org"]).rename(
            world.folder / "p-doubtful.csv"
        )
        assert "would be overwritten" in refusal(
            world, "adopt", self.export(world), "--out", world.folder / "p.json"
        )
        assert "yes" in file.read_text()

    @pytest.mark.parametrize(
        ("export", "message"),
        [
            ("Name,Email Address\nAnn,nonsense\n", 'row 2: email "nonsense"'),
            ("Name,Login\nAnn,a\n", 'no column "Email Address"'),
        ],
    )
    def test_adopt_refuses_a_bad_export(self, world, export, message):
        world.roster(ANN)
        assert message in refusal(
            world, "adopt", world.write("u.csv", export), "--out", world.folder / "p.json"
        )

    def test_adopt_exits_4_when_an_account_cannot_be_read(self, world):
        world.hand_made("Ann Lee", "home@example.org")
        world.roster(ANN)
        world.sandbox.script = lambda call: Fault.ERROR_BEFORE if "home" in call.path else None
        assert (
            world.cli("adopt", self.export(world), "--out", world.folder / "p.json").exit_code == 4
        )


class TestContent:
    @pytest.fixture(autouse=True)
    def _staff(self, world):
        rows = [
            person(1, program_type="Aquatics") | {"Shift": "Day"},
            person(2, location="Lakeview") | {"Shift": "Night"},
        ]
        world.run(*rows, person(3), person(4))
        world.roster(
            *rows,
            person(3, status="Leave"),
            person(4, status="Terminated"),
            person(5),
            person(6, email="x"),
        )

    @pytest.mark.parametrize(
        ("who", "people"),
        [
            (["--everyone"], {"1", "2", "3"}),
            (["--only", "2", "--only", person(1)["email"]], {"1", "2"}),
            (["--where", "Shift=n*"], {"2"}),
            (
                ["--where", "Shift=day", "--where", "Shift=night", "--where", "location=Lakeview"],
                {"2"},
            ),
        ],
    )
    def test_content_enroll_chooses_people_by_everyone_only_or_where(self, world, who, people):
        assert actions(planned(world, "content", "enroll", "CAMP", *who)).keys() == people

    def test_content_enroll_holds_people_who_cannot_be_enrolled(self, world):
        assert held(planned(world, "content", "enroll", "CAMP", "--everyone")) == {
            "5": "no_account",
            "6": "unreadable_row",
        }

    @pytest.mark.parametrize(
        ("arguments", "message"),
        [
            (["CAMP"], "Say who"),
            (["CAMP", "--everyone", "--only", "1"], "Say who"),
            (["CAMPP", "--everyone"], 'Did you mean "CAMP"?'),
            (["CAMP", "--where", "Shift"], "write FIELD=VALUE"),
            (["CAMP", "--where", "Shfit=day"], 'Did you mean "Shift"?'),
            (["CAMP", "--where", "Shift=noon"], "Nobody who is active"),
        ],
    )
    def test_content_enroll_refuses_bad_usage_and_says_why(self, world, arguments, message):
        assert message in refusal(
            world, "content", "enroll", *arguments, "--out", world.folder / "p.json"
        )

    def test_content_enroll_sends_an_enrolment_that_the_state_already_shows(self, world):
        removal = {"content": [{"uuid": "con-basics", "type": "course"}]}
        world.academy.users.change_content(world.account(2).uuid, "removeContent", removal)
        world.apply(planned(world, "content", "enroll", "BASICS", "--only", "2"))
        assert world.account(2).training == {"BASICS"}

    def test_content_remove_spares_courses_held_another_way_and_says_what_comes_back(self, world):
        world.apply(planned(world, "content", "enroll", "LOCKER", "--only", "1"))
        plan = planned(world, "content", "remove", "PATH", "--only", "1")
        assert (
            'puts Aquatics Path (PATH) back for 1 person, because of rule "aquatics"'
            in plan.warnings[0]
        )
        world.apply(plan)
        assert world.account(1).training == {"BASICS", "LOCKER"}
        world.run()
        assert "PATH" in world.account(1).training

    def test_content_reenroll_warns_in_plain_words_that_progress_is_reset(self, world):
        world.configure(learning_paths=None)
        result = world.cli(
            "content", "reenroll", "PATH", "--only", "1", "--out", world.folder / "p.json"
        )
        assert "Re-enrolling resets progress: 1 person will have to start again" in result.stdout
        assert "The courses of Aquatics Path (PATH) are not known" in result.stdout


class TestUndo:
    def test_undo_holds_people_who_have_changed_since_the_run(self, world):
        world.run(*staff(3))
        world.run(*staff(3, position="Wrong"))
        world.run(*staff(2, position="Wrong"), person(3, position="Wrong", program_type="Sports"))
        world.edit_by_hand(2, role="Administrator")
        plan = planned(world, "undo", 2)
        assert (actions(plan), held(plan)) == (
            {"1": "update"},
            {"2": "changed_since_run", "3": "changed_since_run"},
        )
        assert "next run will make the same changes again" in plan.warnings[0]

    def test_undo_holds_an_account_that_later_runs_changed_and_changed_back(self, world):
        for status in ("Active", "Terminated", "Active", "Terminated"):
            world.run(ANN | {"status": status})
        assert held(planned(world, "undo", 2)) == {"1": "changed_since_run"}

    def test_several_runs_are_undone_latest_first_and_each_only_once(self, world):
        for position in ("Right", "Wrong", "Worse"):
            world.run(ANN | {"position": position})
        for run in (3, 2):
            assert world.apply(planned(world, "undo", run)).exit_code == 0
        assert world.account(1).position == "Right"
        again = planned(world, "undo", 2)
        assert (again.changes, again.holds) == ((), ())

    def test_undo_keeps_an_enrolment_that_may_have_been_there_before_the_run(self, world):
        world.hand_made("Ann Lee")
        world.run(ANN)
        plan = planned(world, "undo", "last")
        assert "1 enrolment can't be undone" in " ".join(plan.warnings)
        world.apply(plan)
        assert (world.account(ANN["email"]).id, world.account(ANN["email"]).training) == (
            "",
            {"BASICS"},
        )

    @pytest.mark.parametrize(
        ("completed", "kept"), [("PATH", {"PATH", "WATER", "LOCKER"}), ("WATER", {"WATER"})]
    )
    def test_undo_keeps_content_that_has_been_completed_since_the_run(self, world, completed, kept):
        world.run(ANN)
        world.run(ANN | {"program_type": "Aquatics"})
        stale = planned(world, "undo", "last")
        world.load_history((1, completed, 0))
        assert held(world.apply(stale)) == {"1": "changed_since_review"}
        world.apply(planned(world, "undo", 2))
        assert world.account(1).training == {"BASICS", *kept}

    def test_undo_gives_emails_back_in_an_order_that_avoids_conflicts(self, world):
        world.run(*(person(id, email=f"desk{id}@example.org") for id in (1, 2)))
        before = world.accounts
        world.run(*(person(id, email=f"desk{id + 1}@example.org") for id in (1, 2)))
        assert world.apply(planned(world, "undo", "last")).exit_code == 0
        assert world.accounts == before

    def test_undoing_the_removal_of_one_off_content_brings_it_back_for_good(self, world):
        world.configure(policy={"unassigned_content": "remove"})
        world.run(ANN)
        for action in ("enroll", "remove"):
            world.apply(planned(world, "content", action, "CAMP", "--everyone"))
        world.apply(planned(world, "undo", "last"))
        world.run()
        assert world.account(1).training == {"BASICS", "CAMP"}

    def test_undo_refuses_a_run_that_changed_nothing(self, world):
        world.run(ANN)
        world.run()
        assert "Run 2 changed nothing" in refusal(
            world, "undo", "last", "--out", world.folder / "p.json"
        )


class TestState:
    @pytest.mark.parametrize(
        ("rows", "message"),
        [
            (lambda a: [["9", a[1]]], "row 3: this is the account of First1 Last1 (001)"),
            (lambda a: [["001", a["spare"]]], 'row 3: id "001" already has the account'),
            (lambda a: [["004", a["spare"]]], 'row 3: the account is in the name of "Spare One"'),
            (lambda a: [["4", a["spare"]]], 'row 3: the roster has no id "4", but has "004"'),
            (
                lambda a: [["9", "00000000-0000-0000-0000-000000000000"]],
                "row 3: the platform has no account",
            ),
            (lambda a: [["9", "nonsense"]], "row 3: the platform has no account"),
            (lambda a: [["9", a[3]]], "row 3: row 2 has this account too"),
            (lambda a: [["003", a["spare"]]], "row 3: row 2 has this id too"),
            (lambda a: [["1.2E+11", a["spare"]]], "row 3: it needs an id"),
        ],
    )
    def test_a_state_import_with_any_conflict_stores_nothing(self, world, rows, message):
        roster = [person(id) | {"id": f"{id:03}"} for id in range(1, 5)]
        world.run(*roster[:2])
        world.roster(*roster)
        uuids = {
            1: world.account("001").uuid,
            3: world.hand_made("First3 Last3").uuid,
            "spare": world.hand_made("Spare One").uuid,
        }
        file = world.write("map.csv", text([["id", "account"], ["003", uuids[3]], *rows(uuids)]))
        assert message in refusal(world, "state", "import", file)

    def test_an_id_that_looks_like_a_formula_survives_export_and_import(self, world):
        world.run(ANN | {"id": "=1+2"})
        world.cli("state", "export", file := world.folder / "map.csv")
        world.lose_state()
        world.cli("state", "import", file)
        assert actions(world.plan()) == {"=1+2": "content"}

    def test_a_backup_taken_during_a_run_is_a_working_state(self, world):
        def back_up(call):
            if b"first4" in call.body:
                back_up.exit_code = world.spawn("state", "backup", "copy.db").wait()

        world.configure(target={"concurrency": 1})
        world.sandbox.script = back_up
        world.run(*staff(6))
        assert (back_up.exit_code, [path.name for path in world.folder.glob("*copy*")]) == (
            0,
            ["copy.db"],
        )
        world.configure(state="copy.db")
        totals = json.loads(world.cli("run", "--json").stdout)["totals"]
        assert (totals["link"], totals["create"], len(world.accounts)) == (2, 0, 6)
