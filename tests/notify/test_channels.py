"""The administrator's channels: their keys, their sizes, and what they make of a name."""

import json
import re

import pytest
import requests
import responses
from markdown_it import MarkdownIt

from sync.config import Network, Notify
from sync.model.refusal import Refusal
from sync.notify.channels import channels
from sync.notify.fitting import Entry, Group, Message, fitted
from tests.clocks import StillClock
from tests.world import person, staff

DISCORD = "discord://1234567890/the-secret-token"
MATTERMOST = "mmost://127.0.0.1/the-secret-token"
TEAMS = "workflows://127.0.0.1:443/workflow1/the-secret-token"


@pytest.fixture
def web():
    """Yields a stand-in for every web server that Apprise would post to."""
    with responses.RequestsMock() as web:
        yield web


def channel(url, **network):
    return channels(Notify(urls=url), Network(**network), StillClock())[0]


def group(kind, count):
    names = tuple(f"Zoë-Ann_{kind}{number} ({number})" for number in range(count))
    entries = tuple(Entry(line=f"{name} is {kind}.", advice=f"Mend {kind}.") for name in names[:5])
    return Group(entries=entries, names=names)


def message(*groups, opening="Run 1: nothing changed"):
    return Message(title="roster-sync: news", trouble=True, opening=(opening,), groups=groups)


def posted_text(request):
    """Returns the text in a request to Discord, Mattermost or Teams."""
    payload = json.loads(request.body)
    if "attachments" in payload:
        return payload["attachments"][0]["content"]["body"][-1]["text"]
    return payload.get("content") or payload["text"]


def left_out(text):
    return int(re.search(r"([\d,]+) more did not fit", text)[1].replace(",", ""))


def test_a_key_outlasts_reordering_and_a_new_password_and_tells_recipients_and_webhooks_apart():
    def keys(password):
        urls = [
            f"mailtos://sync:{password}@example.org?to=ann@example.org",
            f"mailtos://sync:{password}@example.org?to=bo@example.org",
            f"mailtos://example.org:587?user=sync&pass={password}&to=cy@example.org",
            "json://127.0.0.1:8001/ann@example.org",
            "json://127.0.0.1:8002/ann@example.org",
            DISCORD,
            DISCORD + "2",
        ]
        if password == "new":
            urls.reverse()
        return [each.key for each in channels(Notify(urls=urls), Network())]

    assert keys("old") == keys("new")[::-1]
    assert len(set(keys("old"))) == 7
    assert "secret" not in channel(DISCORD).key + repr(channel(DISCORD))


@pytest.mark.parametrize(
    ("url", "limit"),
    [(DISCORD, 2000), (DISCORD + "?overflow=split", 2000), (MATTERMOST, 4000), (TEAMS, 28_000)],
)
def test_a_long_notification_is_one_message_that_fits_and_counts_the_rest(web, url, limit):
    web.post(re.compile(".*"))
    assert channel(url).send(message(group("held", 900), group("open", 700))) is None
    [call] = web.calls
    text = posted_text(call.request)
    size = len(call.request.body) if url == TEAMS else len(text)
    assert limit * 0.8 < size <= limit
    assert text.count("Zoë") + left_out(text) == 1600
    assert text.index("is held") < text.index("is open") < text.index("status")


def test_a_message_that_fits_is_sent_whole():
    text = fitted(message(group("held", 7)), lambda text: True)
    assert text.splitlines()[-3:] == [
        "Zoë-Ann_held4 (4) is held.",
        "  Mend held.",
        "... and 2 more: Zoë-Ann_held5 (5) and Zoë-Ann_held6 (6).",
    ]


@pytest.mark.parametrize("limit", range(160, 700, 90))
def test_however_small_the_room_each_problem_is_named_or_counted(limit):
    kinds = [group(kind, 9) for kind in ("held", "open", "late", "gone")]
    text = fitted(message(*kinds), lambda text: len(text) <= limit)
    assert len(text) <= limit
    assert "is held" in text
    assert text.count("Zoë") + left_out(text) == 36


def test_an_opening_that_is_too_long_is_cut_and_the_problems_are_counted():
    text = fitted(message(group("held", 3), opening="word " * 99), lambda text: len(text) <= 160)
    assert len(text) <= 160
    assert text.startswith("word word")
    assert text.endswith("3 problems did not fit. See `roster-sync status`.")


@pytest.mark.parametrize("url", [DISCORD, DISCORD + "?format=text", MATTERMOST, TEAMS])
def test_a_name_is_shown_as_it_is_and_mentions_nobody(web, url):
    name = "@channel x@everyone <!here> <@1> <at>Bo</at> [pay](https://example.org)"
    name += r" *a* `b` \c &lt;"
    web.post(re.compile(".*"))
    channel(url).send(message(opening=f"{name} ann@example.org"))
    text = posted_text(web.calls[0].request)
    assert not re.search(r"@channel|@everyone|<!here>|<@1|<at>|\]\(", text)
    tokens = MarkdownIt().parseInline(text.splitlines()[-1])[0].children
    assert [token.type for token in tokens] == ["text"]
    assert tokens[0].content.replace("\u200b", "") == f"{name} ann@example.org"
    assert "ann@example" in text


@pytest.mark.parametrize(
    ("reply", "words", "lasting"),
    [
        ({"status": 404, "body": "Unknown Webhook"}, "404 Not Found: Unknown Webhook", True),
        ({"status": 401, "body": "the-secret-token?"}, "401 Unauthorized: [hidden]?", True),
        ({"status": 502, "body": "<h1>Try later</h1>"}, "502 Bad Gateway: Try later", False),
        (
            {"body": requests.ConnectionError(MATTERMOST)},
            "sending failed with ConnectionError",
            False,
        ),
    ],
)
def test_a_webhooks_refusal_has_its_own_words_and_no_secret(web, caplog, reply, words, lasting):
    web.post(re.compile(".*"), **reply)
    assert channel(MATTERMOST).send(message()) == Refusal(words, lasting, of_everything=True)
    assert not [record for record in caplog.records if record.name.startswith("sync")]


def test_the_administrators_mail_is_plain_text_marked_as_automatic(world, mailbox):
    world.one_rule()
    world.configure(notify={"urls": [mailbox.url_to("o'brien@example.org&cc=it@example.org")]})
    world.run(
        person(1, "<b>@channel [pay](https://example.org)", status="?", email="a@example.org")
    )
    mails = mailbox.take()
    assert [mail.to for mail in mails] == [["o'brien@example.org"], ["it@example.org"]]
    for mail in mails:
        assert (mail.subject, mail.html) == ("roster-sync: 1 new hold", "")
        assert "<b>@channel [pay](https://example.org)" in mail.text
        assert mail.headers["Auto-Submitted"] == "auto-generated"


def test_a_run_logs_a_refused_recipient_in_the_servers_words_and_blames_no_proxy(world, mailbox):
    mailbox.refuse("admin@example.org")
    world.configure(notify={"urls": [mailbox.url_to("admin@example.org")], "when": "always"})
    world.roster(person(1))
    log = world.cli("run").stderr
    assert "notify.urls number 1 failed: admin@example.org: 550 5.1.1 No such mailbox." in log
    assert "proxy" not in log


def test_a_run_with_many_holds_fits_discord_and_says_where_the_rest_are(world, web):
    web.post(re.compile(".*"))
    world.one_rule()
    world.configure(notify={"urls": [DISCORD]})
    world.run(*staff(150, status="?"), *staff(200, start=200, status="Terminated"))
    [call] = web.calls
    text = posted_text(call.request)
    assert len(text) <= 2000
    assert text.count("First") + left_out(text) == 150
    assert "roster-sync status --full -c" in text
