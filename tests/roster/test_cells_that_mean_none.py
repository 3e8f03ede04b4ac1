from datetime import date
from functools import partial

import pytest

from sync.roster.couples import names_several_people
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError
from sync.roster.full_names import split_name
from sync.roster.placeholder_emails import is_placeholder
from tests.world import held, person, staff

NO_END = (
    *("01/01/3000", "12/31/2099", "31.12.2099", "2079-06-06", "2100-01-01", "2200-01-01"),
    *("4000-12-31T23:59:59Z", "31-DEC-4712", "9998-12-31", "30000101", "401769", "73050"),
)
PLACEHOLDERS = (
    *("noemail@example.org", "none@none.com", "No.Email@example.org", "no-email+17@example.org"),
    *("noemail1042@example.org", "jsmith.noemail@example.org", "jsmith@noemail.com", "na@na.com"),
    *("john@none.com", "unknown@example.org", "donotreply@example.org", "no-reply@example.org"),
    *("test@test.com", "x@x.com", "n/a@example.org", "sincorreo@example.org", "no@email.com"),
    *("pasdemail@example.org", "keine.email@example.org", "none2@example.org"),
    *("notanemail@example.org", "donothave@example.org", "changeme@example.org", "a@a.com"),
    *("example@example.com", "doesnothaveemail@example.org"),
)
REAL_ADDRESSES = {
    "nona@example.org": "Winona Smith",
    "noemi@example.org": "Noemi Ruiz",
    "bruno.mail@example.org": "Bruno Costa",
    "noemailhot@example.org": "Noé Mailhot",
    "noemail@example.org": "Noé Mail",
    "null@example.org": "Ann Null",
    "ann@null.example.org": "Ann Null",
    "na@example.org": "Nina Adams",
    "tbd@example.org": "Tom Davis",
    "none@example.org": "Nora One",
    "john@na.example.org": "John Smith",
    "john@mail.example.org": "John Smith",
    "mail@smith.example.org": "John Smith",
    "john@nonesuch.example.org": "John Smith",
}
COUPLES = (
    *("John & Mary Smith", "John&Mary Smith", "John and Mary Smith", "JOHN AND MARY SMITH"),
    *("Mr. & Mrs. John Smith", "John Smith & Mary Jones", "John + Mary Smith", "John/Mary Smith"),
    *("John &amp; Mary Smith", "Juan y María García", "JUAN Y MARIA GARCIA", "Jean et Marie Roy"),
    *("Hans und Grete Weber", "The Smith Family"),
)
ONE_PERSON = (
    *("Andy Anderson", "Mary Ann Rand", "José Ortega y Gasset", "JOSE ORTEGA Y GASSET", "Jo And"),
    *("Karl von und zu Stein", "Gloria von Thurn und Taxis", "John Y Van Dyke", "Thi Y Nhi Tran"),
    *("Robert/Bob Lee", "Ravi s/o Kumar", "Alex (they/them) Lee", "Ren&eacute;e O&#39;Neil"),
    *("Jean-Luc Etienne", "Ann Smith/Jones", "Or Levi"),
)


def test_an_end_date_in_any_far_year_means_no_end():
    for order in ("", "day-first", "month-first"):
        assert [text for text in NO_END if read_date(text, order, "end_date")] == []
    assert read_date("2045-06-30", "", "end_date") == date(2045, 6, 30)


def test_a_far_date_says_nothing_about_the_order_of_day_and_month():
    cells = [(2, "12/31/3000"), (3, "01/02/2099"), (4, "25/06/2024")]
    assert date_order(cells, "roster.csv", "roster.dates:") == "day-first"


@pytest.mark.parametrize("text", ["31122025", "123125", "9999999", "13/13/3000"])
def test_an_end_date_that_only_resembles_a_far_one_is_not_read_as_no_end(text):
    with pytest.raises(CellError):
        read_date(text, "", "end_date")


def test_a_far_end_date_keeps_no_leaver_and_a_far_start_date_makes_no_account(world):
    world.one_rule()
    world.configure(policy={"future_end": "keep"})
    world.run(*staff(12, end_date="01/01/3000"), person(13, start_date="2099-01-01"))
    leaver = person(12, status="Terminated", end_date="12/31/2099")
    assert world.nights(1, *staff(11, end_date="12/31/9999"), leaver, person(14)).exit_code == 0
    assert (len(world.accounts), world.account(12).active) == (13, False)


def test_placeholder_emails_are_told_from_real_ones():
    assert [email for email in PLACEHOLDERS if not is_placeholder(email, "John", "Smith")] == []
    real = REAL_ADDRESSES.items()
    assert [email for email, name in real if is_placeholder(email, *name.split())] == []


def test_couples_are_told_from_one_person():
    split = partial(split_name, names="first-last")
    assert [name for name in COUPLES if not names_several_people(*split(name))] == []
    assert [name for name in ONE_PERSON if names_several_people(*split(name))] == []


def test_a_placeholder_email_or_a_couple_is_held_and_gets_no_account(world):
    outcome = world.run(
        person(1, email="noemail@example.org"),
        person(2, email="noemail@example.org"),
        person(3, email="none@none.com"),
        person(4, first_name="John & Mary"),
        person(5, first_name="Mary Ann", last_name="Ortega y Gasset"),
    )
    assert held(outcome) == dict.fromkeys("123", "missing_value") | {"4": "unreadable_row"}
    assert [account.id for account in world.accounts] == ["5"]


@pytest.mark.parametrize("cell", [{"email": "none@none.com"}, {"first_name": "First1 & Mary"}])
def test_an_existing_account_is_named_and_left_as_it_is_until_its_owner_leaves(world, cell):
    world.run(*staff(2))
    before = world.account(1)
    assert list(held(world.run(person(1, position="Cook", **cell), person(2)))) == ["1"]
    assert world.account(1) == before
    assert not world.run(person(1, status="Terminated", **cell), person(2)).holds
    assert not world.account(1).active


def test_a_leavers_unlinked_account_is_still_found_by_its_placeholder(world):
    world.hand_made("Ann Lee", "noemail7@example.org")
    world.run(person(1, "Ann Lee", email="noemail7@example.org", status="Terminated"), person(2))
    assert not world.account("noemail7@example.org").active


def test_a_real_email_in_the_next_column_or_another_row_is_used_instead(world):
    world.configure(roster={"columns": {"email": ["email", "home"]}})
    outcome = world.run(
        person(1, email="noemail@example.org", home="one@example.org"),
        person(2, email="noemail@example.org", position="Cook"),
        person(2, email="two@example.org", position="Driver"),
    )
    assert not outcome.holds
    assert {account.email for account in world.accounts} == {"one@example.org", "two@example.org"}


def test_an_email_or_a_name_that_the_config_takes_as_written_is_not_held(world):
    listed = ["TBA@example.org", "Faith and Hope Lee", "*@nowhere.example.org"]
    world.configure(roster={"as_written": listed})
    outcome = world.run(
        person(1, email="tba@example.org"),
        person(2, first_name="Faith and Hope", last_name="Lee"),
        person(3, email="cy@nowhere.example.org"),
        person(4, email="noemail@example.org"),
        person(5, first_name="John & Mary"),
    )
    assert sorted(held(outcome)) == ["4", "5"]
    assert all("roster.as_written" in hold.fix for hold in outcome.holds)
    assert sorted(account.id for account in world.accounts) == ["1", "2", "3"]
