"""What happens when mail is slow, is refused, or is cut short by a kill."""

import pytest

from sync.state import exclusive
from tests.inbox import KEY
from tests.office import ADMIN, ANN, BO, LEAD, SAM, SUE, SUPERVISORS
from tests.world import DAY, person, staff


def test_a_digest_that_failed_goes_the_next_night_to_that_recipient_alone(office):
    office.open(ANN, BO)
    office.mailbox.refuse(SUE, "451 4.3.0 Try again later")
    assert (list(office.night(11)), office.is_quiet) == ([SAM], True)
    assert "the last try failed: 451 4.3.0 Try again later" in office.world.cli("status").stdout
    office.mailbox.accept(SUE)
    assert [list(office.night()) for _ in range(2)] == [[SUE], []]


def test_a_mailbox_that_keeps_refusing_falls_to_the_administrator_with_the_servers_words(office):
    office.open(ANN, BO)
    office.mailbox.refuse(SUE, "550 5.2.2 Mailbox full")
    assert list(office.night(11)) == [SAM]
    assert (office.result.exit_code, "550 5.2.2 Mailbox full" in office.result.stderr) == (0, True)
    assert (office.night(), office.is_quiet) == ({}, True)
    text = office.night()[ADMIN]
    assert ("550 5.2.2 Mailbox full" in text, "Bo Park" in text) == (True, False)
    assert f"Nobody else is told, because mail to {SUE} is not getting through." in text
    office.mailbox.accept(SUE)
    assert list(office.night()) == [SUE]
    assert (office.night(), office.is_quiet) == ({}, True)


def test_the_administrator_hears_of_a_refusing_lead_although_the_supervisors_are_told(office):
    office.digests(SUPERVISORS, {"name": "lead", "about": "training", "to": LEAD})
    office.open(ANN)
    office.mailbox.refuse(LEAD)
    office.night(11)
    text = office.night(2)[ADMIN]
    assert (f"has not reached {LEAD}" in text, "Ann Lee" in text) == (True, False)


def test_a_dead_mail_server_stops_no_sync_and_loses_no_digest(office):
    office.open(ANN, BO)
    office.mailbox.down = True
    assert office.night(11, ANN, BO, person(3, Boss=SUE)) == {}
    assert (office.result.exit_code, office.world.account(3).active) == (0, True)
    office.mailbox.down = False
    assert sorted(office.night()) == [SAM, SUE]


def test_digests_without_a_mail_server_leave_everything_with_the_administrator(office):
    office.digests(SUPERVISORS, url="${NOT_SET_ANYWHERE}")
    office.open(ANN)
    assert "because `notify.mail.url` is not set" in office.night(11)[ADMIN]
    assert office.world.cli("check").exit_code == 2


def on_each_wait(world, action):
    """Has the clock call `action` whenever the job waits for ten seconds or more."""
    sleep_until = world.clock.sleep_until

    def waiting(moment, wake):
        if 10 <= moment - world.clock.now() < DAY / 2:
            action()
        sleep_until(moment, wake)

    world.clock.sleep_until = waiting


def test_mail_keeps_to_its_pace_while_other_commands_can_use_the_state(office):
    office.digests(SUPERVISORS, per_minute=1)
    office.open(ANN, BO)
    meanwhile = []

    def run_again():
        meanwhile.append(office.world.cli("acknowledge", 1).exit_code)
        meanwhile.append(office.world.cli("run", "-q").exit_code)

    on_each_wait(office.world, run_again)
    office.night(11)
    assert (meanwhile, sorted(mail.to for mail in office.mails)) == ([0, 0], [[SAM], [SUE]])


def test_a_run_after_a_kill_sends_only_the_digests_that_had_not_gone(office):
    office.digests(SUPERVISORS, per_minute=1)
    office.open(ANN, BO)
    kills = [SystemExit]

    def kill():
        if kills:
            raise kills.pop()

    on_each_wait(office.world, kill)
    office.world.clock.advance(11 * DAY)
    with pytest.raises(SystemExit):
        office.world.run()
    assert [mail.to for mail in office.mailbox.take()] == [[SAM]]
    assert list(office.night(0)) == [SUE]


def test_digests_that_no_run_gets_to_send_fall_to_the_administrator(office):
    office.open(ANN)
    with exclusive(office.world.folder / "state.db.mail"):
        office.night(11)
        assert "Ann Lee (1) is overdue" in office.night(2)[ADMIN]


class TestTheAdministratorsChannels:
    @pytest.fixture
    def office(self, office, inbox):
        """Returns an office whose administrator has both a webhook and a mailbox."""
        urls = [*office.world.settings["notify"]["urls"], office.mailbox.url_to(ADMIN)]
        office.world.configure(notify={"urls": urls})
        assert KEY in urls[0]
        office.open(ANN)
        inbox.take()
        return office

    def test_a_channel_that_was_down_is_told_the_next_night_and_the_other_is_not_told_again(
        self, office, inbox
    ):
        office.mailbox.refuse(ADMIN)
        office.night(1, ANN, BO | {"status": "Furloughed"})
        assert (inbox.take(), inbox.pings) == (["1 new hold"], 2)
        office.mailbox.accept(ADMIN)
        assert ("Bo Park" in office.night()[ADMIN], inbox.take()) == (True, [])
        assert (office.night(), inbox.take()) == ({}, [])

    @pytest.mark.parametrize(("rows", "fact"), [(1, "A guard stopped the run"), (0, "run failed")])
    def test_a_channel_that_missed_a_stopped_run_hears_of_it_without_the_stale_advice(
        self, office, inbox, rows, fact
    ):
        team = staff(20, Boss=SUE)[1:]
        office.night(1, ANN, *team)
        office.mailbox.refuse(ADMIN)
        office.world.roster(*[ANN] * rows)
        office.night()
        assert len(inbox.take()) == 1
        office.mailbox.accept(ADMIN)
        text = office.night(1, ANN, *team)[ADMIN]
        assert (fact in text, "--force" in text, inbox.take()) == (True, False, [])
        assert office.night() == {}

    def test_the_heartbeat_is_withheld_until_some_channel_takes_what_there_is_to_tell(
        self, office, inbox
    ):
        office.world.configure(notify={"urls": [office.mailbox.url_to(ADMIN)]})
        office.mailbox.refuse(ADMIN)
        office.night()
        office.night(1, ANN, BO | {"status": "Furloughed"})
        office.night()
        assert inbox.pings == 2
        office.mailbox.accept(ADMIN)
        assert (list(office.night()), inbox.pings) == ([ADMIN], 3)

    def test_a_site_with_only_a_heartbeat_still_gets_it_on_a_night_with_a_hold(self, office, inbox):
        office.world.configure(notify={"urls": []})
        office.night(1, ANN, BO | {"status": "Furloughed"})
        assert inbox.pings == 2

    def test_one_refused_recipient_of_a_url_makes_no_repeat_for_the_others(self, office, inbox):
        office.world.configure(notify={"urls": [office.mailbox.url_to(f"{LEAD},{ADMIN}")]})
        office.mailbox.refuse(LEAD)
        assert list(office.night(1, ANN, BO | {"status": "Furloughed"})) == [ADMIN]
        assert (office.night(), inbox.pings) == ({}, 3)
        assert LEAD in office.result.stderr
        office.mailbox.accept(LEAD)
        assert [list(office.night()) for _ in range(2)] == [[LEAD], []]

    def test_a_corrected_url_is_told_what_the_wrong_one_never_took(self, office):
        office.world.configure(notify={"urls": [office.mailbox.url_to("admni@example.org")]})
        office.mailbox.refuse("admni@example.org")
        office.night(1, ANN, BO | {"status": "Furloughed"})
        office.world.configure(notify={"urls": [office.mailbox.url_to(ADMIN)]})
        assert "Bo Park" in office.night()[ADMIN]

    def test_a_mistake_in_a_digest_stops_the_run_and_is_told(self, office):
        office.digests(SUPERVISORS | {"about": "trainng"})
        assert '"trainng" is not known. Use training or roster.' in office.night()[ADMIN]
        assert office.result.exit_code == 2
