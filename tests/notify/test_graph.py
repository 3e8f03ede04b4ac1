"""Mail through `azure://`, against an imitation of Microsoft's login and Graph on loopback."""

import pytest

from sync.config import MailSettings, Network, Notify
from sync.model.refusal import Refusal
from sync.notify.channels import channels
from sync.notify.fitting import Message
from sync.notify.mail import Attachment, Mail, Mailer
from tests.clocks import StillClock
from tests.microsoft import SECRET, error, imitating_microsoft

URL = f"azure://sync@example.org/tenant-1/client-1/{SECRET}"
MAIL = Mail(
    to="o'brien+x@example.org",
    subject="Late",
    text="Plain",
    html="<p>Rich</p>",
    attachment=Attachment(name="late.csv", content=b"Name"),
)


def throttled(**headers):
    return error(429, "ApplicationThrottled", "Over the limit.", **headers)


@pytest.fixture(scope="module")
def imitation():
    with imitating_microsoft() as microsoft:
        yield microsoft


@pytest.fixture
def microsoft(imitation):
    imitation.reset()
    return imitation


def mailer(url=URL, clock=None):
    return Mailer(MailSettings(url=url), Network(), clock or StillClock())


def test_graph_gets_the_whole_mail_and_one_login_lasts_until_its_token_expires(microsoft):
    with mailer() as sender:
        assert (sender.send(MAIL), sender.send(MAIL)) == (None, None)
        assert microsoft.logins == [("tenant-1", "client_credentials", "client-1")]
        microsoft.token = "another"
        assert sender.send(MAIL) is None
    assert microsoft.paths == ["/v1.0/users/sync@example.org/sendMail"] * 3
    got = microsoft.mails[0]
    assert (got.headers["To"], got.text, got.html) == (MAIL.to, MAIL.text, MAIL.html)
    assert got.attachments == {"late.csv": b"Name"}
    assert got.headers["Auto-Submitted"] == "auto-generated"


def test_a_private_mailbox_logs_in_with_its_refresh_token(microsoft):
    with mailer(f"azure://sync@example.org/client-1/{SECRET}?mode=personal") as sender:
        assert sender.send(MAIL) is None
    assert microsoft.logins == [("consumers", "refresh_token", "client-1")]
    assert microsoft.paths == ["/v1.0/me/sendMail"]


def test_a_throttled_mail_waits_as_long_as_graph_asks_and_arrives_once(microsoft):
    microsoft.replies = [throttled(**{"Retry-After": "7"}), throttled()]
    clock = StillClock()
    with mailer(clock=clock) as sender:
        assert sender.send(MAIL) is None
    assert (clock.time, len(microsoft.mails)) == (17, 1)


@pytest.mark.parametrize(("pause", "waited"), [("1", 4), ("50", 100), ("3600", 0)])
def test_throttling_that_goes_on_is_given_up_on(microsoft, pause, waited):
    microsoft.replies = [throttled(**{"Retry-After": pause})] * 9
    clock = StillClock()
    with mailer(clock=clock) as sender:
        refusal = sender.send(MAIL)
    words = "429 Too Many Requests: ApplicationThrottled: Over the limit."
    assert (refusal, clock.time) == (Refusal(words, lasting=False, of_everything=True), waited)


@pytest.mark.parametrize(
    ("status", "lasting", "of_everything"),
    [(400, True, False), (403, True, True), (503, False, True)],
)
def test_graphs_refusal_is_reported_in_its_own_words(microsoft, status, lasting, of_everything):
    microsoft.replies = [error(status, "ErrorCode", "Not this time.")]
    with mailer() as sender:
        refusal = sender.send(MAIL)
    assert refusal.words.startswith(str(status))
    assert refusal.words.endswith("ErrorCode: Not this time.")
    assert (refusal.lasting, refusal.of_everything) == (lasting, of_everything)


def test_a_wrong_secret_is_reported_in_microsofts_words_without_the_secret(microsoft):
    with mailer(URL.replace(SECRET, "mistaken")) as sender:
        refusal = sender.send(MAIL)
    words = (
        "the login was refused: 401 Unauthorized: AADSTS7000215: Invalid client secret [hidden]."
    )
    assert refusal == Refusal(words, lasting=True, of_everything=True)


def test_the_administrators_notification_also_outlasts_a_429(microsoft):
    microsoft.replies = [throttled()]
    [channel] = channels(Notify(urls=f"{URL}?to=admin@example.org"), Network(), StillClock())
    assert channel.send(Message(title="Title", trouble=True, opening=("Text",))) is None
    [got] = microsoft.mails
    assert (got.headers["To"], got.subject, got.text) == ("admin@example.org", "Title", "Text")
