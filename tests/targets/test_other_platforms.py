"""What is peculiar to NextThought, Intrepid and Kaspersky."""

import json

import pytest

from sync.sandbox import Reply
from tests.platforms import edit, move_to
from tests.world import DAY, held, person, staff

ANN = person(1, "Ann Lee")


def bodies(world):
    """Collects the JSON of each write from now on."""
    sent, imitation = [], world.sandbox.imitation
    world.sandbox.script = lambda call: (
        sent.append(call.json()) if imitation.is_write(call) else None
    )
    return sent


def test_another_platforms_key_is_refused(world):
    world.configure(target={"api_key": "x"})
    assert "api_key is a key of type intrepid, not academy" in world.cli("plan").stderr


class TestNextThought:
    @pytest.fixture(autouse=True)
    def _there(self, world):
        move_to(world, "nextthought")

    def hand_made(self, world, name, email, **values):
        body = {"external_type": "other", "external_id": name, "real_name": name, "email": email}
        id = world.sandbox.imitation.upsert(body).body["Username"]
        edit(world, id, **values)
        return id

    def course(self, world, title):
        return next(id for id, name in world.sandbox.imitation.courses.items() if name == title)

    def test_an_account_without_our_id_is_found_by_email_and_not_made_twice(self, world):
        id = self.hand_made(world, "Ann Lee", ANN["email"])
        world.run(ANN)
        world.run(person(1, "Ann Marsh"))
        assert [(each.uuid, each.name, each.training) for each in world.accounts] == [
            (id, "Ann Marsh", {"BASICS"})
        ]
        assert not world.plan().changes

    def test_an_account_is_found_by_our_id_whatever_its_email(self, world):
        world.run(ANN)
        world.lose_state()
        assert world.run(ANN | {"email": "new@example.org"}).totals.link == 1
        assert [each.email for each in world.accounts] == ["new@example.org"]

    def test_an_email_on_two_accounts_is_held_until_linked(self, world):
        id = self.hand_made(world, "Ann Lee", ANN["email"])
        self.hand_made(world, "Bo Lee", ANN["email"])
        assert "2 accounts have this email" in world.run(ANN).holds[0].message
        assert world.cli("link", 1, id).exit_code == world.run().exit_code == 0

    def test_a_leaver_loses_only_what_we_granted(self, world):
        world.run(ANN)
        edit(
            world,
            ANN["email"],
            training=dict.fromkeys(self.course(world, each) for each in ("BASICS", "WATER")),
        )
        world.run(person(2))
        assert world.account(ANN["email"]).training == {"WATER"}

    def test_after_a_lost_state_a_leaver_loses_what_the_rules_grant(self, world):
        world.run(ANN)
        world.lose_state()
        assert world.run(ANN | {"status": "Terminated"}).exit_code == 0
        assert not world.account(ANN["email"]).training

    def test_a_proxys_404_does_not_leave_a_leaver_with_access(self, world):
        world.run(ANN)
        world.fail_once(Reply(404, "<html>"))
        world.forget_requests()
        world.run(ANN | {"status": "Terminated"})
        assert not world.account(ANN["email"]).training
        assert not any("ResolveUser" in each.path for each in world.requests)

    @pytest.mark.parametrize("id", ["1", "9"], ids=["the same id", "a new id"])
    def test_someone_who_was_deactivated_there_is_held_until_reactivated(self, world, id):
        world.run(ANN, person(2))
        edit(world, ANN["email"], deactivated=True)
        for _ in range(2):
            assert held(world.run(ANN | {"id": id}, person(2))) == {id: "account_missing"}
        edit(world, ANN["email"], deactivated=False)
        assert (world.run().exit_code, len(world.accounts)) == (0, 2)
        assert world.account(ANN["email"]).training == {"BASICS"}

    def test_or_gets_a_new_account_once_a_human_says_that_it_was_deleted(self, world):
        world.run(ANN, person(2))
        world.sandbox.imitation.store.put(world.account(ANN["email"]).uuid, None)
        assert held(world.run()) == {"1": "account_missing"}
        world.cli("done", 1)
        assert (world.run().totals.create, world.run().exit_code) == (1, 0)

    def test_only_completions_since_the_last_import_are_asked_for(self, world):
        world.run(ANN, person(2))
        course, asked = self.course(world, "BASICS"), []
        item = {"Success": True, "CompletedDate": "2026-06-05T19:16:43Z"}
        edit(world, ANN["email"], training={course: item})
        edit(world, person(2)["email"], dropped=[course])
        world.sandbox.script = lambda call: asked.append(call.query.get("notBefore"))
        printed = [world.cli("events", "import", *flag).stdout for flag in ([], [], ["--all"])]
        assert [each.split()[1::2][:2] for each in printed] == [["1", "0"], ["0", "0"], ["0", "1"]]
        assert len(list(filter(None, asked))) == 1

    def test_a_leaver_loses_what_was_granted_before_the_state_was_lost(self, world):
        world.run(ANN | {"program_type": "Aquatics"})
        world.lose_state()
        world.run(ANN)
        world.run(ANN | {"status": "Terminated"})
        assert not world.account(ANN["email"]).training

    @pytest.mark.parametrize("renumbered", [False, True])
    def test_an_id_that_is_given_out_again_does_not_take_the_account_along(self, world, renumbered):
        world.run(ANN)
        others = [ANN | {"id": "9"}] * renumbered
        if renumbered:
            world.run(*others)
        else:
            world.lose_state()
        [hold] = world.run(person(1, "Zed New"), *others).holds
        assert 'their id is on the account of "Ann Lee"' in hold.message
        assert [each.name for each in world.accounts] == ["Ann Lee"]

    def test_a_course_is_named_by_title_or_ntiid(self, world):
        world.configure(
            assignments=[{"name": "a", "content": ["basics", self.course(world, "WATER")]}]
        )
        world.run(ANN)
        assert world.account(ANN["email"]).training == {"BASICS", "WATER"}
        world.configure(assignments=[{"name": "a", "content": "BASIC"}])
        assert (
            'is not in NextThought\'s courses. Did you mean "BASICS"?' in world.cli("check").stderr
        )

    @pytest.mark.parametrize(
        "base", ["http://127.0.0.1:1", "//127.0.0.2", "https://{here}", "http://user@{here}"]
    )
    def test_a_link_to_another_origin_is_never_followed(self, world, base):
        world.sandbox.imitation.base = base.format(here=world.server.url.removeprefix("http://"))
        world.roster(ANN)
        result = world.cli("run")
        assert (result.exit_code, "another site" in result.stderr, len(world.sandbox.log)) == (
            4,
            True,
            1,
        )

    def test_an_error_without_json_fails_one_person(self, world):
        world.fail_once(Reply(403))
        assert sorted(result.verdict for result in world.run(*staff(2)).results) == [
            "done",
            "failed",
        ]

    def test_successful_completions_feed_the_report_and_renewal_is_a_manual_step(self, world):
        world.configure(assignments=[{"name": "a", "content": "BASICS", "renew_every": "1 year"}])
        world.run(*staff(4))
        for id, success, day in (
            (1, True, "2026-06-05"),
            (2, False, "2026-06-05"),
            (3, True, "2024-01-01"),
        ):
            item = {"Success": success, "CompletedDate": f"{day}T19:16:43Z"}
            edit(world, person(id)["email"], training={self.course(world, "BASICS"): item})
        assert "Loaded 2 completions" in world.cli("events", "import").stdout
        report = json.loads(world.cli("report", "--json").stdout)
        assert {each["id"]: each["status"] for each in report["people"]} == {
            "1": "complete",
            "2": "pending",
            "3": "expired",
            "4": "pending",
        }
        assert list(report["locations"]) == ["Downtown Branch"]
        assert held(world.run()) == {"3": "manual_step"}
        world.cli("done", 3)
        assert world.run().exit_code == 0


class TestIntrepid:
    @pytest.fixture(autouse=True)
    def _there(self, world):
        move_to(world, "intrepid")

    def hand_made(self, world, **values):
        world.sandbox.imitation.create(
            {"firstName": "Ann", "lastName": "Lee", "email": ANN["email"]} | values
        )

    def test_check_is_not_satisfied_by_any_servers_404_page(self, world):
        world.roster(ANN)
        assert world.cli("check").exit_code == 0
        for body in "<html>Not Found</html>", {"detail": "Not Found"}, None:
            world.sandbox.script = lambda call, body=body: Reply(404, body)
            assert world.cli("check").exit_code == 4

    def test_the_plan_says_that_it_cannot_know(self, world):
        plan = world.plan(ANN)
        assert (plan.changes[0].why, plan.read_live, list(world.sandbox.log)) == (
            "create, or link if it exists",
            0,
            [],
        )

    def test_mapped_fields_are_sent_and_access_lasts_through_the_last_day(self, world):
        columns = {
            "username": "Login",
            "manager": "Boss",
            "custom_fields": {"custom-field-city": "City"},
        }
        world.configure(roster={"columns": columns, "timezone": "America/Chicago"})
        sent, row = (
            bodies(world),
            ANN | {"Login": "ann", "Boss": "", "City": "Riverside", "end_date": "2026-08-31"},
        )
        world.run(row)
        assert sent[0] == {
            "externalId": "1",
            "firstName": "Ann",
            "lastName": "Lee",
            "email": ANN["email"],
            "username": "ann",
            "activeUntil": 1788238799,
            "customFields": {"custom-field-city": "Riverside"},
        }
        assert world.run().exit_code == 0
        assert (
            'change active_until from "2026-08-31" to "never"'
            in world.run(row | {"end_date": ""}).holds[0].message
        )

    def test_an_id_and_a_product_code_stay_text_in_the_path(self, world):
        world.configure(assignments=[{"name": "a", "content": "a/b #1"}])
        world.restart_sandbox()
        world.run(ANN | {"id": "../?x"})
        assert world.account(ANN["email"]).training == {"a/b #1"}

    def test_a_conflict_on_our_id_links(self, world):
        self.hand_made(world, externalId="1")
        outcome = world.run(ANN)
        assert (outcome.exit_code, outcome.totals.link, outcome.totals.create) == (0, 1, 0)
        assert [each.training for each in world.accounts] == [{"BASICS"}]

    def test_a_conflict_on_someone_elses_username_holds(self, world):
        self.hand_made(world, username="1", externalId="7")
        world.configure(roster={"columns": {"username": "id"}})
        outcome = world.run(ANN)
        assert (held(outcome), len(world.accounts)) == ({"1": "declined"}, 1)
        assert 'the username "1" is on the account of "Ann Lee"' in outcome.holds[0].message

    def test_a_disabled_user_is_reported_until_done(self, world):
        self.hand_made(world, externalId="1", enabled=False)
        for outcome in (world.run(ANN), world.run()):
            assert "reactivate the account" in outcome.holds[0].message
        world.cli("done", 1)
        assert world.run().exit_code == 0

    def test_an_unknown_product_is_named(self, world):
        world.configure(assignments=[{"name": "a", "content": "TYPO"}])
        assert 'no product "TYPO"' in world.run(ANN).results[0].error

    def test_done_covers_only_the_step_that_was_shown(self, world):
        world.run(ANN, person(2))
        world.run(ANN | {"last_name": "Marsh"}, person(2))
        world.roster(person(2))
        world.cli("done", 1)
        assert "deactivate the account" in world.run().holds[0].message

    def test_a_late_done_does_not_cover_a_deactivation_that_came_since(self, world):
        world.run(ANN, person(2))
        world.run(ANN | {"last_name": "Marsh"}, person(2))
        for _ in range(2):
            world.run(person(2))
        assert "deactivate the account is NOT covered" in world.cli("done", 1).stdout
        assert "deactivate the account" in world.run().holds[0].message
        assert world.cli("done", 1).exit_code == world.run().exit_code == 0

    def test_nor_does_one_for_a_concern_of_the_same_night(self, world):
        world.one_rule()
        world.run(ANN, person(2))
        [concern] = world.run(ANN | {"end_date": "2025-01-31"}, person(2)).concerns
        assert "also records a manual step" in concern.fix
        assert "NOT covered" in world.cli("done", 1).stdout
        assert "deactivate the account" in world.run().holds[0].message

    def test_a_late_done_on_a_renewal_keeps_a_completion_made_since(self, world):
        world.one_rule(renew_every="12 months")
        world.run(ANN)
        world.load_history((1, "BASICS", 400))
        world.run()
        world.nights(3)
        world.load_history((1, "BASICS", 1))
        world.cli("done", 1)
        assert world.statuses() == {"1": "complete"}

    def test_a_step_that_the_roster_takes_back_may_have_to_be_reversed(self, world):
        world.run(ANN, person(2))
        world.run(person(2))
        for outcome in (world.run(ANN, person(2)), world.run()):
            assert "reactivate the account" in outcome.holds[0].message
        assert world.cli("done", 1).exit_code == world.run().exit_code == 0

    def test_a_recycled_address_gets_an_account_of_its_own(self, world):
        world.run(ANN)
        outcome = world.run(person(2, "Jane Lee", email=ANN["email"]))
        assert (held(outcome), len(world.accounts)) == ({"1": "manual_step"}, 2)

    def test_an_exported_mapping_restores_the_state(self, world):
        world.run(ANN, person(2))
        world.cli("state", "export", file := world.folder / "map.csv")
        world.lose_state()
        world.roster(person(2))
        assert world.cli("state", "import", file).exit_code == 0
        assert held(world.run()) == {"1": "manual_step"}

    def test_each_new_step_is_news_in_notifications(self, world, inbox):
        world.one_rule()
        world.run(ANN, person(2))
        world.run(ANN | {"last_name": "Marsh"}, person(2))
        world.run(person(2))
        assert inbox.take() == ["1 manual step"] * 2
        body = inbox.last[0]["message"]
        assert "Manual step: Ann Lee (1): for ann.lee@example.org, deactivate the account." in body

    def test_a_one_off_step_stays_in_nightly_plans_until_done(self, world):
        world.run(ANN)
        world.cli(
            "content", "reenroll", "BASICS", "--everyone", "--out", plan := world.folder / "p.json"
        )
        assert world.cli("apply", plan).exit_code == 1
        assert held(world.run()) == held(world.run()) == {"1": "manual_step"}
        world.cli("done", 1)
        world.cli("apply", plan)
        assert world.run().exit_code == 0

    @pytest.mark.parametrize(
        "arguments",
        [["link", "1", "x"], ["adopt", "x.csv", "--out", "x.json"], ["events", "import"]],
    )
    def test_commands_that_need_a_read_say_so(self, world, arguments):
        result = world.cli(*arguments)
        assert (result.exit_code, "intrepid" in result.stderr) == (2, True)


class TestKaspersky:
    @pytest.fixture(autouse=True)
    def _there(self, world):
        move_to(world, "kaspersky with leavers")

    def test_someone_can_be_overdue_in_their_group(self, world):
        world.configure(assignments=[{"name": "a", "content": "BASICS", "due_in": "30 days"}])
        world.run(ANN)
        world.clock.advance(40 * DAY)
        assert "1 overdue" in world.cli("report").stdout

    def test_only_what_differs_is_patched(self, world):
        world.run(ANN)
        sent = bodies(world)
        for change in ({"last_name": "Marsh"}, {"first_name": "Jo"}, {"email": "JO@example.org"}):
            world.run(
                ANN | {"last_name": "Marsh"} | ({"first_name": "Jo"} if sent else {}) | change
            )
        assert sent == [
            {"fullName": "Ann Marsh"},
            {"fullName": "Jo Marsh", "shortName": "Jo"},
            {"email": "jo@example.org"},
        ]

    def test_a_reply_that_does_not_show_the_change_is_no_success(self, world):
        world.run(ANN)
        world.fail_once(Reply(200, {"userId": "x", "currentFullName": "Ann Lee"}))
        world.run(ANN | {"last_name": "Marsh"})
        assert (world.account(ANN["email"]).name, len(world.writes)) == ("Ann Marsh", 3)

    def test_a_plan_being_calculated_is_tried_again_later(self, world):
        world.run(ANN)
        world.fail_once(Reply(409, {"message": "User's education plan is being calculated"}))
        assert world.run(ANN | {"program_type": "Aquatics"}).exit_code == 0
        _, refused, retried = world.writes
        assert (retried.at - refused.at >= 5, world.account(ANN["email"]).training) == (
            True,
            {"WATER"},
        )

    @pytest.mark.parametrize(
        ("status", "message"),
        [
            (409, "cannot-join-group"),
            (409, "User status not supported for this operation"),
            (400, "user-email-already-exists-in-company"),
        ],
    )
    def test_other_conflicts_hold(self, world, status, message):
        world.run(ANN)
        world.fail_once(Reply(status, {"message": message}))
        [hold] = world.run(ANN | {"email": "new@example.org"}).holds
        assert (hold.cause, message in hold.message) == ("declined", True)

    def test_an_email_in_use_names_its_holder(self, world):
        world.run(ANN, person(2))
        world.lose_state()
        world.run(ANN, partial=True)
        assert "First2 Last2" in world.run(ANN | {"email": person(2)["email"]}).holds[0].message

    def test_402_stops_the_run_with_a_message_about_the_licence(self, world):
        world.sandbox.imitation.licences = 2
        world.roster(*staff(30))
        result = world.cli("run")
        assert (result.exit_code, "licence" in result.stderr, len(world.writes) < 10) == (
            4,
            True,
            True,
        )

    def test_after_a_402_all_that_needs_no_licence_is_finished(self, world):
        world.run(ANN, person(2))
        world.fail_once(Reply(400, {"message": "not now"}))
        assert world.run(person(2)).results[0].verdict == "failed"
        world.sandbox.imitation.licences = 0
        outcome = world.run(*staff(30, start=2))
        assert (outcome.exit_code, world.account(ANN["email"]).has_access) == (4, False)

    @pytest.mark.parametrize(
        ("people", "repeats", "pages"), [(5, False, 3), (4, False, 3), (4, True, 3)]
    )
    def test_paging_ends_on_a_short_or_a_repeated_page(
        self, world, monkeypatch, people, repeats, pages
    ):
        monkeypatch.setattr("sync.targets.kaspersky.client.PAGE_SIZE", 2)
        world.sandbox.imitation.page_size, world.sandbox.imitation.repeats_last_page = 2, repeats
        world.run(*staff(people))
        world.forget_requests()
        plan = world.plan()
        assert (plan.read_live, plan.changes) == (people, ())
        assert sum("report" in each.path for each in world.requests) == pages

    def test_someone_whom_no_rule_puts_in_a_group_is_held(self, world):
        world.configure(assignments=world.settings["assignments"][:1])
        assert held(world.run(ANN)) == {"1": "missing_value"}

    @pytest.mark.parametrize(
        ("group", "message"), [("levers", 'Did you mean "leavers"?'), ("BASICS", "also assigned")]
    )
    def test_a_wrong_leaver_group_is_refused(self, world, group, message):
        world.configure(target={"leaver_group": group})
        world.roster(ANN)
        assert message in world.cli("run").stderr
