from itertools import pairwise

import pytest

import sync
from sync.sandbox import Duplicates, Fault, Reply, RetryAfter
from sync.sandbox.academy.users import notice
from tests.world import held, person, staff

ANN = person(1, "Ann Lee")
HANGS = (Fault.HANG_BEFORE, Fault.HANG_AFTER)


def verdicts(outcome):
    return {result.change.person: result.verdict for result in outcome.results}


def logins(world):
    return [each.path.rsplit("/")[-1] for each in world.sandbox.log if each not in world.requests]


@pytest.mark.parametrize("fault", Fault)
def test_every_kind_of_write_survives_every_fault_within_the_run(world, fault):
    world.configure(
        target={"timeout": 0.4 if fault in HANGS else 30}, policy={"unassigned_content": "remove"}
    )
    everyone = world.settings["assignments"]
    steps = [
        (ANN, everyone, True, {"BASICS"}),
        (ANN | {"program_type": "Aquatics"}, everyone, True, {"BASICS", "PATH", "WATER", "LOCKER"}),
        (ANN | {"program_type": "Sports"}, everyone, True, {"BASICS"}),
        (ANN, [{"name": "more", "content": ["BASICS", "CAMP"]}], True, {"BASICS", "CAMP"}),
        (ANN | {"status": "Terminated"}, everyone, False, {"BASICS", "CAMP"}),
    ]
    for row, assignments, active, training in steps:
        world.configure(assignments=assignments)
        world.fail_once(fault)
        assert verdicts(world.run(row)) == {"1": "done"}
        assert [(each.active, each.training) for each in world.accounts] == [(active, training)]
    assert sum(write.fault is fault for write in world.writes) == len(steps)
    assert world.academy.ignored == 0


@pytest.mark.parametrize(("seed", "duplicates"), [(1, Duplicates.STALE), (2, Duplicates.EMPTY)])
def test_runs_converge_when_one_request_in_five_fails(world, seed, duplicates):
    world.conditions.seed, world.conditions.duplicates = seed, duplicates
    world.restart_sandbox()
    world.conditions.fault_rate = 0.2
    world.configure(target={"timeout": 0.4}, guards={"max_deactivations": 99, "max_updates": 99})
    second_night = [*staff(10, program_type="Aquatics"), *staff(15, start=21)]
    for rows in (staff(30), second_night):
        world.roster(*rows)
        assert any(world.cli("run", "--recheck", "0").exit_code == 0 for _ in range(5))
    assert sum(bool(each.fault) for each in world.sandbox.log) > 20
    accounts = {int(account.id): account for account in world.accounts}
    assert len(accounts) == len(world.accounts) == 35
    assert {id for id, account in accounts.items() if not account.active} == set(range(11, 21))
    assert all("BASICS" in account.training for account in accounts.values())
    assert {id for id, account in accounts.items() if "PATH" in account.training} == set(
        range(1, 11)
    )
    assert world.academy.ignored == 0


def test_an_unknown_outcome_is_read_back_before_anything_is_sent_again(world):
    world.run(ANN)
    world.forget_requests()
    world.fail_once(Fault.ERROR_AFTER)
    world.run(ANN | {"position": "Coach"})
    assert [request.method for request in world.requests] == ["GET", "PUT", "GET"]


def test_a_failed_write_for_one_person_stops_nobody_else(world):
    poison = person(2)["email"].encode()
    world.sandbox.script = lambda call: Fault.ERROR_BEFORE if poison in call.body else None
    outcome = world.run(*staff(3))
    assert (verdicts(outcome), outcome.exit_code) == ({"1": "done", "2": "failed", "3": "done"}, 1)
    world.sandbox.script = lambda call: None
    assert verdicts(world.run()) == {"2": "done"}
    assert world.academy.ignored == 0


def test_someone_who_cannot_be_read_is_held_and_the_rest_go_ahead(world):
    world.sandbox.script = lambda call: Fault.HTML_502 if "first2" in call.path else None
    assert held(world.run(*staff(3))) == {"2": "unanswered"}
    assert len(world.accounts) == 2


def test_a_failed_recheck_of_an_unchanged_account_is_a_warning(world):
    world.run(*staff(2))
    broken = world.account(1).uuid
    world.sandbox.script = lambda call: Fault.ERROR_BEFORE if broken in call.path else None
    outcome = world.run()
    assert (outcome.exit_code, "1 account could not be read" in outcome.plan.warnings[0]) == (
        0,
        True,
    )


def test_a_refusal_is_reported_in_the_platforms_words_and_not_repeated(world):
    world.fail_once(notice(400, "position is not allowed"))
    [result] = world.run(ANN).results
    assert (result.verdict, len(world.writes)) == ("failed", 1)
    assert "position is not allowed" in result.error


def test_a_person_who_waits_for_an_email_is_held_if_its_release_fails(world):
    world.run(ANN)
    world.fail_once(notice(403, "no"))
    outcome = world.run(ANN | {"email": "new@example.org"}, person(2, email=ANN["email"]))
    assert verdicts(outcome) == {"1": "failed", "2": "held"}


class TestManyBrokenAccounts:
    def test_many_unreadable_accounts_do_not_stop_a_new_hire_from_being_created(self, world):
        world.run(*staff(25))
        world.sandbox.script = lambda call: (
            Fault.ERROR_BEFORE if call.method == "GET" and "exists" not in call.path else None
        )
        assert world.run(*staff(26)).totals.create == 1

    def test_people_whose_creates_keep_failing_go_last_the_next_night(self, world):
        world.sandbox.script = lambda call: Fault.ERROR_BEFORE if b"Poison" in call.body else None
        world.configure(target={"concurrency": 1})
        assert world.run(*staff(25, position="Poison"), person("z")).exit_code == 4
        world.run()
        assert [account.id for account in world.accounts] == ["z"]

    def test_a_long_pause_and_one_error_are_not_taken_for_a_dead_platform(self, world):
        faults = [Fault.ERROR_BEFORE, Fault.THROTTLE]
        world.conditions.pause = 60
        world.configure(target={"concurrency": 1})
        world.sandbox.script = lambda call: (
            faults.pop() if faults and "exists" in call.path else None
        )
        assert world.run(*staff(3)).exit_code == 0


class TestTheDuplicateWindow:
    @pytest.mark.parametrize("duplicates", Duplicates)
    def test_a_second_deactivation_within_the_duplicate_window_still_closes_the_account(
        self, world, duplicates
    ):
        world.conditions.duplicates = duplicates
        for status in ("Active", "Terminated", "Active", "Terminated"):
            assert world.run(ANN | {"status": status}).exit_code == 0
        _, first, reactivation, last = world.writes
        assert reactivation.at - first.at < 30 <= last.at - first.at
        assert (world.account(1).active, world.academy.ignored) == (False, 0)

    def test_other_people_are_synced_while_one_person_waits_out_the_duplicate_window(self, world):
        world.configure(target={"concurrency": 1})
        world.fail_once(Fault.ERROR_BEFORE)
        world.run(*staff(5))
        assert [account.id for account in world.accounts] == ["2", "3", "4", "5", "1"]

    @pytest.mark.parametrize("duplicates", Duplicates)
    def test_a_write_ignored_in_an_unknown_duplicate_window_is_not_taken_for_success(
        self, world, duplicates
    ):
        world.conditions.duplicates = duplicates
        world.run(ANN)
        world.fail_once(Fault.THROTTLE)
        world.configure(target={"duplicate_window": 0})
        assert verdicts(world.run(ANN | {"position": "Coach"})) == {"1": "failed"}
        assert world.academy.ignored > 0

    def test_a_clock_that_was_set_back_costs_at_most_one_duplicate_window(self, world):
        for status in ("Active", "Terminated", "Active"):
            world.run(ANN | {"status": status})
        world.clock = type(world.clock)(start := world.clock.now() - 9999)
        world.conditions.duplicate_window = 0
        assert world.run(ANN | {"status": "Terminated"}).exit_code == 0
        assert world.clock.now() - start < 100


class TestAPlatformThatIsDown:
    def test_a_run_with_wrong_credentials_exits_4_after_one_attempt(self, world):
        world.configure(target={"client_secret": "wrong"})
        world.roster(*staff(30))
        result = world.cli("run")
        assert (result.exit_code, len(world.sandbox.log)) == (4, 1)
        assert "refused the credentials" in result.stderr

    @pytest.mark.parametrize("size", [1, 300])
    @pytest.mark.parametrize("login_works", [True, False])
    @pytest.mark.parametrize(
        "fault",
        [Fault.ERROR_BEFORE, Fault.NOT_JSON, Fault.THROTTLE, Fault.THROTTLE_BARE, Fault.REVOKE],
    )
    def test_a_run_exits_4_within_200_requests_when_the_platform_fails_everything(
        self, world, fault, login_works, size
    ):
        world.configure(target={"concurrency": 8})
        world.sandbox.script = lambda call: None if login_works and "login" in call.path else fault
        world.roster(*staff(size))
        assert world.cli("run").exit_code == 4
        assert len(world.sandbox.log) < 200

    @pytest.mark.parametrize("size", [1, 50])
    def test_a_run_exits_4_within_three_requests_when_the_platform_hangs_on_everything(
        self, world, size
    ):
        def hang(call):
            if "login" not in call.path:
                world.clock.advance(30)
                return Fault.DROP_AFTER
            return None

        world.configure(target={"concurrency": 1})
        world.sandbox.script = hang
        world.roster(*staff(size))
        assert world.cli("run").exit_code == 4
        assert len(world.requests) <= 3

    @pytest.mark.parametrize(
        ("fault", "pause"), [(Fault.THROTTLE, 1), (Fault.THROTTLE, 45), (Fault.THROTTLE_BARE, 0)]
    )
    def test_a_run_exits_4_within_two_minutes_when_the_platform_answers_only_429(
        self, world, fault, pause
    ):
        world.configure(target={"concurrency": 1})
        world.conditions.pause = pause
        world.sandbox.script = lambda call: None if "login" in call.path else fault
        world.roster(*staff(50))
        assert world.cli("run").exit_code == 4
        assert world.requests[-1].at - world.requests[0].at < 120  # On the leaping clock.

    def test_a_run_ends_early_when_the_platform_fails_every_write(self, world):
        world.sandbox.script = lambda call: (
            Fault.ERROR_BEFORE if world.academy.is_write(call) else None
        )
        assert world.run(*staff(100)).exit_code == 4
        assert len(world.writes) < 30

    @pytest.mark.parametrize("methods", [("GET", "POST"), ("POST",)])
    def test_a_run_ends_early_when_the_platform_forbids_everything(self, world, methods):
        world.sandbox.script = lambda call: (
            notice(403, "no") if call.method in methods and "login" not in call.path else None
        )
        world.roster(*staff(100))
        assert world.cli("run").exit_code == 4
        assert sum(each.status == 403 for each in world.requests) < 30

    def test_apply_exits_4_when_the_platform_is_down(self, world):
        plan = world.plan(ANN)
        world.sandbox.script = lambda call: None if "login" in call.path else Fault.HTML_502
        assert world.apply(plan).exit_code == 4

    def test_a_wrong_url_is_not_taken_for_an_academy_without_users(self, world):
        not_found = Reply(404, {"message": "Not Found"})
        world.sandbox.script = lambda call: None if "login" in call.path else not_found
        with pytest.raises(sync.RosterSyncError, match="not look like one from Academy"):
            world.plan(ANN)

    def test_an_absurd_retry_after_ends_the_run_with_a_message(self, world):
        world.conditions.pause = 86400
        world.fail_once(Fault.THROTTLE)
        outcome = world.run(*staff(3))
        assert (outcome.exit_code, "86,400 seconds" in outcome.stopped) == (4, True)
        assert world.run().exit_code == 0
        assert (len(world.accounts), world.academy.ignored) == (3, 0)


@pytest.mark.parametrize(
    ("form", "pause"), [(RetryAfter.SECONDS, 7), (RetryAfter.DATE, 7), (RetryAfter.MISSING, 1)]
)
def test_a_429_pauses_the_run_for_retry_after(world, form, pause):
    world.configure(target={"concurrency": 1})
    world.conditions.rate_limit, world.conditions.retry_after, world.conditions.pause = 1, form, 7
    assert world.run(ANN).exit_code == 0
    log = list(world.sandbox.log)
    gaps = [later.at - each.at for each, later in pairwise(log) if each.status == 429]
    assert gaps
    assert min(gaps) >= pause


class TestTokens:
    def test_tokens_are_renewed_before_they_expire(self, world):
        world.configure(target={"rate_limit": 0.02, "concurrency": 1})
        assert world.run(*staff(12)).exit_code == 0
        assert logins(world) == ["login_api", "refresh_jwt"]
        assert 401 not in {each.status for each in world.sandbox.log}

    def test_a_failed_token_refresh_falls_back_on_a_login(self, world):
        world.conditions.refresh_works = False
        world.configure(target={"rate_limit": 0.02, "concurrency": 1})
        assert world.run(*staff(12)).exit_code == 0
        assert logins(world) == ["login_api", "refresh_jwt", "login_api"]

    def test_only_one_worker_logs_in_again_when_a_token_is_revoked(self, world):
        world.fail_once(Fault.REVOKE, when=lambda call: "first9" in call.path)
        assert not world.plan(*staff(30)).holds
        assert logins(world) == ["login_api", "login_api"]


class TestADeletedAccount:
    def test_a_deleted_account_is_created_afresh_with_its_training(self, world):
        world.run(ANN)
        world.academy.users.delete(world.account(1).uuid)
        assert world.run().exit_code == 0
        assert world.account(1).training == {"BASICS"}

    def test_a_person_whose_account_was_merged_away_is_matched_afresh_by_email(self, world):
        world.run(ANN)
        world.academy.users.delete(world.account(1).uuid)
        merged = world.hand_made("Ann Lee")
        world.run()
        assert [(each.uuid, each.training) for each in world.accounts] == [
            (merged.uuid, {"BASICS"})
        ]

    def test_the_deleted_account_of_a_leaver_is_forgotten(self, world):
        world.run(ANN, person(2))
        world.academy.users.delete(world.account(1).uuid)
        assert world.run(person(2)).exit_code == 0
        world.forget_requests()
        world.run(recheck=0)
        assert not world.requests
