"""How a digest reads, and what can be seen of the digests before any is sent."""

import csv
import re

import pytest

from tests.office import ADMIN, ANN, BO, BOSSES, HR, RECORDS, SAM, SUE, SUPERVISORS
from tests.world import DAY, person, staff


def test_a_supervisors_mail_has_the_worst_first_and_then_what_falls_due_soon(office):
    al, cy = person(3, "Al Ames", Boss=SUE), person(4, "Cy Diaz", Boss=SUE)
    office.open(ANN)
    office.night(2, ANN, al)
    office.night(6, ANN, al, cy)
    office.night(6)
    [mail] = office.mails
    assert mail.text.split("\n\n")[2:] == [
        "Ann Lee - Lifeguard, Downtown Branch\n  Abuse Basics: 4 days late (due 25 June)",
        "Al Ames - Downtown Branch\n  Abuse Basics: 2 days late (due 27 June)",
        "Due in the next two weeks:",
        "Cy Diaz - Downtown Branch\n  Abuse Basics: due 3 July",
        "This list was made on 29 June 2026. The newest completed course on record, of anyone, is "
        "from 14 June 2026. Records are entered by hand, so a later one may be missing.",
        "This message is automatic. It comes at most once every week, while there is training to "
        "follow up.\n",
    ]
    assert "sign in to Praesidium Academy" in mail.text
    assert "4 days late" in mail.html
    assert mail.headers["Auto-Submitted"] == "auto-generated"
    assert not re.search(r"roster-sync|`|\brow\b", mail.subject + mail.text + mail.html)


def test_nobody_is_called_late_while_the_receiver_has_gone_quiet(office):
    office.world.configure(events={"username": "hook", "password": "pw"})
    office.open(ANN)
    assert "1 day late" in office.night(11)[SUE]
    office.night(7)
    [mail] = [mail for mail in office.mails if mail.to == [SUE]]
    assert not re.search(r"\blate\b|overdue", mail.subject + mail.text + mail.html)
    assert "Our records may be behind" in mail.text


def test_a_long_list_is_cut_below_gmails_limit_and_attached_whole(office):
    office.world.configure(guards={"max_updates": "100%"})
    office.open(ANN)
    office.night(1, ANN, *staff(400, start=100, email="", position="=Very long title " * 30))
    [mail] = office.mails
    assert len(mail.html.encode()) < 102_000 * 3 / 4
    rows = list(csv.DictReader(mail.attachments["roster.csv"].decode("utf-8-sig").splitlines()))
    more = int(re.search(r"And (\d+) more people", mail.html)[1])
    assert (len(rows), mail.text.count("is blank") + more) == (400, 400)
    assert rows[0]["Job"].startswith("'=Very")


def test_the_reader_is_asked_to_reply_only_where_the_url_has_an_address_for_replies(office):
    office.open(ANN)
    assert "reply" not in office.night(11)[SUE]
    office.digests(SUPERVISORS, url=f"{office.mailbox.url}&reply={ADMIN}")
    assert "need more time, reply to this message." in office.night(7)[SUE]
    assert office.mails[0].headers["Reply-To"] == ADMIN


def test_a_name_stays_text_in_a_digest(office):
    office.open(ANN | {"first_name": '<a href="https://example.org">pay</a>'})
    office.night(11)
    [mail] = office.mails
    assert ("<a " in mail.html, "&lt;a href=" in mail.html) == (False, True)


class TestPreview:
    def test_it_writes_each_mail_due_or_not_and_sends_and_stores_nothing(self, office):
        world, folder = office.world, office.world.folder / "preview"
        office.open(ANN, BO | {"Boss": ""}, person(3, "Cy Diaz", email="", Boss=SUE))
        office.night(11)
        sent = {mail.to[0]: mail.html for mail in office.mails if mail.to != [ADMIN]}
        state = world.state_file.read_bytes()
        world.forget_requests()
        result = world.cli("notify", "preview", folder)
        assert (
            "Wrote 2 mails, and sent none. 1 problem would be left for the admin" in result.stdout
        )
        assert (office.mailbox.take(), world.writes, world.state_file.read_bytes()) == (
            [],
            [],
            state,
        )
        pages = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
        index = pages.pop("index.html")
        assert pages == {f"001-hr-{HR}.html": sent[HR], f"002-supervisors-{SUE}.html": sent[SUE]}
        assert all(f'href="{name}"' in index for name in pages)
        assert "Bo Park (2) is overdue" in index
        assert "goes on 2026-07-03" in index

    def test_it_works_before_the_first_run_and_without_a_mail_server(self, world):
        world.configure(notify={"digests": [RECORDS]})
        world.roster(ANN | {"email": ""})
        assert "Wrote 1 mail" in world.cli("notify", "preview", world.folder / "preview").stdout
        assert not world.state_file.exists()

    def test_a_second_preview_replaces_the_first_and_leaves_other_files_alone(self, office):
        world, folder = office.world, office.world.folder / "preview"
        office.open(ANN)
        world.clock.advance(11 * DAY)
        world.cli("notify", "preview", folder)
        (folder / "notes.html").touch()
        world.roster(*BOSSES, ANN | {"Boss": SAM})
        world.cli("notify", "preview", folder)
        names = sorted(path.name for path in folder.iterdir())
        assert names == [f"001-supervisors-{SAM}.html", "index.html", "notes.html"]

    def test_somebody_elses_index_is_not_overwritten(self, office):
        office.open(ANN)
        index = office.world.write("index.html", "Our intranet")
        result = office.world.cli("notify", "preview", office.world.folder)
        assert (result.exit_code, index.read_text()) == (2, "Our intranet")


def test_a_rehearsal_routes_as_a_real_run_would_and_sends_nothing(office):
    office.world.roster(*BOSSES, ANN | {"email": ""})
    assert (office.world.cli("run", "--sandbox").exit_code, office.mailbox.take()) == (0, [])


def test_check_says_how_many_people_have_no_usable_recipient(office):
    office.world.roster(*BOSSES, ANN, BO | {"Boss": "sma@example.org"})
    result = office.world.cli("check", "--offline")
    assert "supervisors: 1 recipient for 4 people; 3 people have no usable" in result.stdout
    assert 'Bo Park (2): "sma@example.org" is not the email or id of anyone' in result.stdout
    digests = office.world.json("check", "--offline")["digests"]
    assert (result.exit_code, [len(each["no_recipient"]) for each in digests]) == (0, [3, 0])


@pytest.mark.parametrize(
    ("digests", "error"),
    [
        (
            [SUPERVISORS | {"to": "{Bos}"}],
            'the column "Bos", which no roster has. Did you mean "Boss"?',
        ),
        ([SUPERVISORS | {"to": "Boss"}], '"Boss" is not one email address.'),
        ([SUPERVISORS | {"to": {"Boss": None}}], 'Put it in quotes, as in "{Header}".'),
        ([SUPERVISORS | {"to": "${NOT_SET_ANYWHERE}"}], "the environment has no NOT_SET_ANYWHERE"),
        ([SUPERVISORS | {"evry": "1 day"}], 'no such key. Did you mean "every"?'),
        ([RECORDS | {"late_by": "3 days"}], "late_by is for a digest that is about training."),
        ([RECORDS, RECORDS], 'two digests are named "hr"'),
    ],
)
def test_a_mistake_in_a_digest_gets_its_place_and_its_fix(world, digests, error):
    world.configure(notify={"digests": digests})
    world.roster(ANN)
    result = world.cli("check", "--offline")
    assert (result.exit_code, error in result.stderr) == (2, True), result.stderr
