"""A completion is credited only to someone whose it surely is, and then follows them."""

import pytest

from tests.world import DAY, concerns, held, person

DAN, BO = person(1, "Dan Garcia"), person(2, "Bo Park")
OTHER_EMAIL = "someone@example.org"


@pytest.fixture
def synced(world, academy):
    world.one_rule(due_in="30 days", renew_every="1 year")
    world.configure(events=None)
    world.run(DAN, BO)
    return world


def delete_account(world, who):
    world.academy.users.delete(world.account(who).uuid)


class TestAnEventFromAnotherAccount:
    @pytest.mark.parametrize("has_account", [True, False])
    @pytest.mark.parametrize("name", ["", "Zoe Hart", "Danielle Garcia", "Dan Okafor", "Daniel"])
    def test_the_hr_id_alone_credits_nobody_and_the_event_is_named(
        self, world, academy, name, has_account
    ):
        world.one_rule()
        world.run(BO, *[DAN] * has_account)
        academy.complete(None, external_id="1", user=OTHER_EMAIL, name=name)
        [concern] = world.run(DAN, BO).concerns
        assert (concern.kind, concern.subject) == ("unattributed", OTHER_EMAIL)
        assert (name in concern.message, "Only if" in concern.fix) == (True, True)
        assert world.statuses()["1"] == "pending"

    @pytest.mark.parametrize("proof", [{"user": DAN["email"]}, {"name": "Dan Garcia"}])
    def test_the_hr_id_with_the_email_or_the_name_is_credited(self, synced, academy, proof):
        academy.complete(None, external_id="1", **{"user": OTHER_EMAIL} | proof)
        assert synced.statuses()["1"] == "complete"

    def test_one_persons_id_with_anothers_email_credits_neither(self, synced, academy):
        academy.complete(None, external_id="1", user=BO["email"])
        assert "unattributed" in concerns(synced.run()).values()
        assert set(synced.statuses().values()) == {"pending"}


@pytest.mark.parametrize(
    ("cells", "status"),
    [
        ("Danielle,Okafor,old@example.org", "pending"),
        ("Daniel,Okafor,old@example.org", "pending"),
        ("Zoe,Hart,", "pending"),
        ("Daniel,Garcia,old@example.org", "complete"),
        ("Dan,Marsh,old@example.org", "complete"),
    ],
)
def test_an_imported_row_is_credited_by_its_id_only_if_its_name_fits(synced, cells, status):
    header = "Employee ID,First Name,Last Name,Email,Course,Completed On"
    file = synced.write("history.csv", f"{header}\n1,{cells},BASICS,2026-05-20\n")
    assert synced.cli("events", "import", file).exit_code == 0
    assert ("unattributed" in concerns(synced.run()).values()) == (status == "pending")
    assert synced.statuses()["1"] == status


def test_history_that_waits_for_an_account_does_not_go_to_the_ids_next_holder(world):
    world.roster(DAN)
    world.load_history((1, "BASICS", 1))
    world.run(person(1, "Dan Okafor"))
    assert world.statuses() == {"1": "pending"}


class TestAfterALink:
    def test_completions_follow_a_person_through_two_links(self, synced, academy):
        academy.complete(1)
        for name, email in ("Sunny G", "home@example.org"), ("D Garcia", "work@example.org"):
            synced.cli("link", 1, synced.hand_made(name, email).uuid)
            assert synced.statuses()["1"] == "complete"

    def test_a_later_event_from_the_former_account_counts_too(self, synced, academy):
        old = synced.account(1).uuid
        synced.cli("link", 1, synced.hand_made("Dan Garcia", "home@example.org").uuid)
        academy.complete(old, user=OTHER_EMAIL)
        assert synced.statuses()["1"] == "complete"

    def test_the_former_account_takes_its_completions_to_whoever_is_linked_to_it(
        self, synced, academy
    ):
        academy.complete(1)
        old = synced.account(1).uuid
        synced.cli("link", 1, synced.hand_made("Dan Garcia", "home@example.org").uuid)
        synced.cli("link", 2, old)
        assert synced.statuses() == {"1": "pending", "2": "complete"}

    def test_the_next_holder_of_an_id_brings_no_completions_to_her_own_account(
        self, synced, academy
    ):
        academy.complete(1)
        assert held(synced.run(person(1, "Danielle Okafor"), BO)) == {"1": "name_mismatch"}
        synced.cli("link", 1, synced.hand_made("Danielle Okafor").uuid)
        synced.run()
        assert synced.statuses()["1"] == "pending"

    @pytest.mark.parametrize("source", ["imported", "on a former account"])
    def test_what_is_a_persons_own_stays_theirs_when_their_account_is_moved(
        self, synced, academy, source
    ):
        if source == "imported":
            synced.load_history((1, "BASICS", 1))
        else:
            academy.complete(1)
            delete_account(synced, 1)
            synced.run()
        cy = person(3, "Cy Oak")
        synced.roster(DAN, BO, cy)
        assert synced.cli("link", 3, synced.account(1).uuid, "--move").exit_code == 0
        synced.run()
        synced.nights(1)
        assert synced.statuses() == {"1": "complete", "2": "pending", "3": "pending"}


class TestAfterAnAccountIsDeleted:
    def test_completions_count_for_the_new_account_from_its_first_night(self, synced, academy):
        academy.complete(1)
        academy.complete(2)
        delete_account(synced, 1)
        assert [each.kind for each in synced.nights(40).concerns] == ["account_gone"]
        assert synced.statuses()["1"] == "complete"

    @pytest.mark.parametrize(
        ("row", "status"),
        [
            (person(1, "Daniel Garcia"), "complete"),
            (person(7, "Dan Garcia"), "complete"),
            (person(1, "Danielle Okafor"), "pending"),
            (person(1, "Dan Okafor"), "pending"),
            (person(7, "Dora Garcia", email=DAN["email"]), "pending"),
        ],
    )
    def test_a_leavers_completions_go_to_a_rehire_and_to_nobody_else(
        self, synced, academy, row, status
    ):
        academy.complete(1)
        delete_account(synced, 1)
        synced.run(BO)
        synced.nights(20, row, BO)
        assert synced.statuses()[row["id"]] == status

    def test_a_completion_that_has_followed_is_renewed_once(self, synced, academy):
        academy.complete(1)
        delete_account(synced, 1)
        synced.nights(1)
        assert [synced.nights(days).totals.reenroll for days in (365, 1, 1)] == [1, 0, 0]

    def test_a_renewal_that_is_under_way_is_not_started_again(self, synced, academy):
        academy.complete(1, days_ago=400)
        assert synced.nights(1).totals.reenroll == 1
        delete_account(synced, 1)
        assert [synced.nights(1).totals.reenroll for _ in range(2)] == [0, 0]
        synced.clock.advance(DAY)
        academy.complete(1)
        assert synced.statuses()["1"] == "complete"


class TestAfterTwoRostersRowsMerge:
    HELPER = person("V1", "Dan Garcia", email="home@example.org")

    def night(self, world, helper):
        world.roster(helper, name="volunteers.csv")
        return world.nights(1, DAN, BO)

    @pytest.fixture
    def trained(self, synced, academy):
        synced.add_volunteers()
        self.night(synced, self.HELPER)
        academy.complete("V1")
        academy.complete("V1", "CAMP")
        return synced

    def test_the_closed_accounts_completions_count_until_the_two_are_parted(self, trained):
        self.night(trained, self.HELPER | {"email": DAN["email"]})
        trained.nights(1)
        assert trained.statuses() == {"1": "complete", "2": "pending"}
        trained.configure(policy={"never_merge": ["V1"]})
        self.night(trained, self.HELPER)
        assert trained.statuses() == {"1": "pending", "2": "pending", "V1": "complete"}

    def test_an_id_that_was_somebody_elses_brings_no_completions(self, trained):
        self.night(trained, BO | {"id": "V1"})
        trained.nights(1)
        assert trained.statuses()["2"] == "pending"
