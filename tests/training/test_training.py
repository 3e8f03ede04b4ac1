import csv

import pytest

from sync.sandbox import Fault
from tests.files import text
from tests.world import DAY, held, person, staff

GUARD = person(1, program_type="Aquatics")


@pytest.fixture(autouse=True)
def _yearly(world):
    terms = {"due_in": "30 days", "renew_every": "12 months"}
    world.configure(assignments=[rule | terms for rule in world.settings["assignments"]])


def test_a_person_goes_from_pending_to_overdue_complete_expired_and_complete_again(world, academy):
    def day(passing):
        world.clock.advance(passing * DAY)
        assert world.run().exit_code == 0
        return world.statuses()["1"], world.account(1).resets

    def complete():
        assert world.cli("events", "test", 1, "BASICS").exit_code == 0

    world.run(person(1))
    assert (day(30), day(1)) == (("pending", 0), ("overdue", 0))
    complete()
    assert (day(0), day(364)) == (("complete", 0), ("complete", 0))
    assert (day(1), day(1), day(400)) == (("expired", 1),) * 3
    complete()
    assert (day(0), day(365)) == (("complete", 1), ("expired", 2))


class TestRenewal:
    def test_a_path_is_renewed_with_its_courses_except_one_in_progress(self, world, academy):
        world.run(GUARD)
        academy.complete(1, "PATH", days_ago=400)
        world.cli(
            "content", "reenroll", "WATER", "--everyone", "--out", plan := world.folder / "p.json"
        )
        world.cli("apply", plan)
        [change] = world.run(recheck=0).plan.changes
        assert [item.content.sku for item in change.reenroll] == ["PATH", "LOCKER"]

    def test_someone_who_has_not_completed_or_is_not_active_is_never_reset(self, world, academy):
        world.run(*staff(3))
        academy.complete(2, days_ago=400)
        academy.complete(3, days_ago=400)
        world.clock.advance(999 * DAY)
        world.run(person(1), person(2, status="Leave"), person(3, status="Terminated"))
        assert [each.resets for each in world.accounts] == [0] * 3

    def test_an_older_completion_that_arrives_late_causes_no_second_reset(self, world, academy):
        world.run(person(1))
        academy.complete(days_ago=800)
        world.run()
        academy.complete(days_ago=400)
        world.clock.advance(DAY)
        world.run()
        assert world.account(1).resets == 1

    def test_a_course_with_a_cycle_of_its_own_is_not_renewed_with_its_path(self, world, academy):
        world.configure(
            assignments=[{"name": "a", "content": ["PATH", "WATER"], "renew_every": "1 year"}]
        )
        world.run(person(1))
        academy.complete(1, "PATH", days_ago=400)
        academy.complete(1, "WATER", days_ago=4)
        assert [item.content.sku for item in world.plan().changes[0].reenroll] == ["PATH", "LOCKER"]

    def test_a_saved_renewal_is_held_if_a_completion_has_come_since(self, world, academy):
        world.run(person(1))
        academy.complete(days_ago=400)
        plan = world.plan()
        academy.complete()
        assert (held(world.apply(plan)), world.account(1).resets) == (
            {"1": "changed_since_review"},
            0,
        )

    def test_a_completion_dated_in_the_future_does_not_put_off_renewal(self, world, academy):
        world.run(person(1))
        academy.complete(days_ago=-9999)
        world.clock.advance(366 * DAY)
        assert world.run().totals.reenroll == 1

    def test_the_rule_with_the_shortest_cycle_decides_when_content_is_renewed(self, world, academy):
        world.configure(
            assignments=[
                {"name": n, "content": "BASICS", "renew_every": f"{n} years"} for n in "21"
            ]
        )
        world.run(person(1))
        academy.complete(days_ago=400)
        assert world.run().totals.reenroll == 1

    def test_a_renewal_with_an_unknown_outcome_is_held_and_done_counts_as_the_reset(
        self, world, academy
    ):
        world.run(person(1))
        academy.complete(days_ago=400)
        world.sandbox.script = lambda call: Fault.ERROR_BEFORE if "reEnroll" in call.path else None
        world.run()
        assert held(world.run()) == {"1": "unknown_outcome"}
        world.cli("done", 1)
        plan = world.plan()
        assert (plan.changes, plan.holds) == ((), ())


class TestTheReport:
    @pytest.fixture(autouse=True)
    def _staff(self, world, academy):
        world.academy.users.add_foreign(person(5)["email"])
        rows = [
            GUARD,
            *staff(2, start=2, location="Lakeview"),
            person(4, first_name="=1+2"),
            person(5),
        ]
        world.run(*rows, person(6, email="x"), person(7, status="Terminated"))
        for who, sku, days_ago in ((1, "BASICS", 1), (2, "BASICS", 1), (3, "BASICS", 400)):
            academy.complete(who, sku, days_ago)

    def test_the_report_lists_untrained_people_first_and_counts_held_people(self, world):
        assert list(world.statuses().items()) == [
            *(("5", "no_account"), ("6", "no_account"), ("3", "expired")),
            *(("1", "pending"), ("4", "pending"), ("2", "complete")),
        ]

    def test_the_report_prints_without_credentials_or_requests(self, world):
        world.configure(target={"client_secret": None})
        world.forget_requests()
        said = " ".join(world.cli("report").stdout.split())
        for expected in (
            "Trained: 1 of 6 people (16%). 2 no account, 1 expired, 2 pending.",
            "3 completions on record, since 2025-05-11.",
            "Events have come since 2026-06-15, the last at 2026-06-15 12:00 UTC",
            "First5 Last5 (5) Held: first5.last5@example.org is already used by an account",
            "pending Aquatics Path (PATH) due 2026-07-15",
            "0% Downtown Branch (0 of 4) ##########.......... 50% Lakeview (1 of 2)",
        ):
            assert expected in said
        assert not world.sandbox.log

    def test_a_stranger_under_a_trained_persons_id_is_not_trained(self, world):
        world.roster(person(2, "Zed New"))
        assert world.statuses()["2"] == "no_account"

    def test_the_report_warns_when_no_event_has_arrived_for_weeks(self, world):
        assert "No completion event has arrived" not in world.cli("report").stdout
        world.clock.advance(20 * DAY)
        assert "No completion event has arrived for 20 days" in world.cli("report").stdout

    def test_the_report_is_written_as_a_page_and_a_csv(self, world, open_page):
        world.cli("report", "--html", world.folder / "r.html", "--csv", world.folder / "r.csv")
        page = open_page(world.folder / "r.html", width=360)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.locator(".chart b").all_inner_texts() == ["0%", "50%"]
        page.select_option("[data-filter=kind]", "expired")
        assert page.locator("#rows tbody tr:visible b").all_inner_texts() == ["First3 Last3"]
        rows = list(
            csv.DictReader((world.folder / "r.csv").read_text(encoding="utf-8-sig").splitlines())
        )
        assert [
            (row["status"], row["completed"], row["due"]) for row in rows if row["id"] == "3"
        ] == [("expired", "2025-05-11", "2026-05-11")]
        assert "'=1+2 Last4" in [row["name"] for row in rows]

    def test_explain_shows_completions(self, world):
        said = " ".join(world.cli("explain", 3).stdout.split())
        assert "Completions 2025-05-11 Abuse Basics (BASICS)" in said
        assert "completed on 2025-05-11, and due for renewal" in said


class TestImport:
    def load(self, world, *rows, options=()):
        file = world.write("past.csv", text([["Person", "Content", "Date"], *rows]))
        return world.cli("events", "import", file, *options)

    def test_history_is_imported_by_id_or_email_and_only_once(self, world):
        world.run(*staff(3))
        rows = (
            [1, "basics", "25/05/2026"],
            [person(2)["email"], "Abuse Basics", "01/06/2026"],
            [9, "BASICS", "46000"],
        )
        first, second = self.load(world, *rows), self.load(world, *rows)
        assert ("Loaded 3" in first.stdout, "Loaded 0" in second.stdout) == (True, True)
        assert "1 completion could not be matched" in first.stderr
        assert world.statuses() == {"1": "complete", "2": "complete", "3": "pending"}
        assert "No completion event has ever arrived" in world.cli("report").stdout

    @pytest.mark.parametrize(
        ("row", "message"),
        [
            ([2, "BASIC", "2026-01-01"], 'row 3: "BASIC" is not in catalog.csv'),
            ([2, "BASICS", "2027-01-01"], 'row 3: "2027-01-01" is not a day of completion'),
            ([2, "BASICS", ""], "row 3"),
            (["1.2E+11", "BASICS", "2026-01-01"], "row 3: the person is"),
            ([2, "BASICS", "01/02/2026"], "`--dates month-first`"),
        ],
    )
    def test_a_history_with_a_bad_row_imports_nothing(self, world, row, message):
        world.run(*staff(2))
        result = self.load(world, [1, "BASICS", "2026-01-01"], row)
        assert (result.exit_code, set(world.statuses().values())) == (2, {"pending"})
        assert message in result.stderr


def test_events_test_sends_a_url_only_when_asked_and_warns_of_the_redirect(world, academy):
    world.run(person(1))
    bodies = []
    world.sandbox.script = lambda call: (
        bodies.append(call.json()) if "webhooks" in call.path else None
    )
    plain = world.cli("events", "test", person(1)["email"], "PATH")
    moved = world.cli("events", "test", 1, "CAMP", "--url", academy.http.base_url.join("/nowhere"))
    assert ["url" in body for body in bodies] == [False, True]
    assert [(each.exit_code, "redirects all later" in each.stderr) for each in (plain, moved)] == [
        (0, False),
        (1, True),
    ]
