"""Mail over real SMTP: what arrives, how fast it is sent, and what a refusal says."""

import re
import socket
import threading
from contextlib import contextmanager, suppress

import pytest
import responses

from sync.config import MailSettings, Network
from sync.model.refusal import Refusal
from sync.notify import refusals
from sync.notify.mail import Attachment, Mail, Mailer
from tests.clocks import StillClock
from tests.mailbox import PASSWORD, SENDER, open_mailbox


def mail(to="ann@example.org", **fields):
    return Mail(**{"to": to, "subject": "Late", "text": "Plain", "html": "<p>Rich</p>"} | fields)


def send(url, *mails, network=None, clock=None, **settings):
    """Sends the mails through one mailer, and returns its answer to each."""
    settings = MailSettings(url=url, **settings)
    with Mailer(settings, network or Network(), clock or StillClock()) as mailer:
        return [mailer.send(each) for each in mails]


def test_a_mail_arrives_with_our_text_our_html_and_its_attachment_marked_as_automatic(mailbox):
    table = Attachment(name="late.csv", content="Name\r\nZoë\r\n".encode())
    sent = mail(subject="Zoë is late " * 9 + "again", text="Zoë\n.\nis late", attachment=table)
    assert send(mailbox.url + "&reply=hr@example.org", sent) == [None]
    [got] = mailbox.take()
    assert (got.to, got.subject, got.text, got.html) == (
        [sent.to],
        sent.subject,
        sent.text,
        sent.html,
    )
    assert got.attachments == {"late.csv": table.content}
    assert [part.get_content_type() for part in got.headers.walk()] == [
        *("multipart/mixed", "multipart/alternative", "text/plain", "text/html", "text/csv")
    ]
    assert got.headers.get_all("Auto-Submitted") == ["auto-generated"]
    assert (got.headers["From"], got.headers["Reply-To"]) == (SENDER, "hr@example.org")


@pytest.mark.parametrize(
    ("address", "delivered_to"),
    [
        ("o'brien+x@example.org", "o'brien+x@example.org"),
        ("a&cc=b@example.org", "a&cc=b@example.org"),
        ("ann@bücher.example.org", "ann@xn--bcher-kva.example.org"),
    ],
)
def test_an_unusual_address_gets_its_mail(mailbox, address, delivered_to):
    assert send(mailbox.url, mail(address)) == [None]
    assert [got.to for got in mailbox.take()] == [[delivered_to]]


def test_an_address_can_add_no_recipient_header_or_parameter(mailbox):
    addresses = [
        "ann@example.org, bo@example.org",
        "ann@example.org\r\nBcc: bo@example.org",
        "ann@example.org\n",
        "ann@example.org?bcc=bo@example.org",
        "Ann <bo@example.org>",
        "bo%example.net@example.org",
        "=?utf-8?q?bo=40example.net=2C?=@example.org",
        "",
    ]
    answers = send(mailbox.url, *map(mail, addresses))
    assert {(answer.lasting, answer.of_everything) for answer in answers} == {(True, False)}
    assert mailbox.take() == []


@pytest.mark.parametrize("subject", ["Late\r\nBcc: bo@example.org", "=?utf-8?q?Pay?="])
def test_a_subject_stays_one_line_of_text(mailbox, subject):
    send(mailbox.url, mail(subject=subject))
    [got] = mailbox.take()
    assert (got.subject, got.headers["Bcc"]) == (" ".join(subject.split()), None)


def test_recipients_in_the_url_get_nobody_elses_mail(mailbox):
    send(mailbox.url_to("a@example.org&cc=b@example.org&+Bcc=c@example.org"), mail())
    [got] = mailbox.take()
    assert (got.to, got.headers["Cc"], got.headers["Bcc"]) == (["ann@example.org"], None, None)


def test_mails_are_spaced_to_keep_to_per_minute_and_share_one_connection(mailbox):
    clock = StillClock()
    assert send(mailbox.url, *[mail()] * 4, clock=clock, per_minute=20) == [None] * 4
    assert (clock.time, len(mailbox.take()), len(mailbox.connections)) == (9, 4, 1)


def test_a_server_that_limits_the_mails_on_a_connection_gets_each_mail_once(tmp_path):
    with open_mailbox(tmp_path, command_call_limit={"MAIL": 2}) as mailbox:
        mails = [mail(subject=str(number)) for number in range(3)]
        assert send(mailbox.url, *mails, network=Network(ca_file=mailbox.ca_file)) == [None] * 3
    assert [got.subject for got in mailbox.take()] == ["0", "1", "2"]


def test_a_server_that_speaks_tls_from_the_start_gets_its_mail(tmp_path):
    with open_mailbox(tmp_path, starttls=False) as mailbox:
        network = Network(ca_file=mailbox.ca_file)
        assert send(mailbox.url + "&mode=ssl", mail(), network=network) == [None]
    assert len(mailbox.take()) == 1


def test_no_mail_is_sent_once_the_run_is_asked_to_stop(mailbox):
    stop = threading.Event()
    stop.set()
    with Mailer(MailSettings(url=mailbox.url), Network(), StillClock(), stop) as mailer:
        refusal = mailer.send(mail())
    assert (refusal.lasting, refusal.of_everything, mailbox.take()) == (False, True, [])


def test_a_refused_recipient_is_reported_in_the_servers_words_and_the_next_mail_goes(mailbox):
    expected = [
        Refusal(words="550 5.1.1 No such mailbox", lasting=True, of_everything=False),
        Refusal(words="452 4.2.2 Mailbox full", lasting=False, of_everything=False),
        Refusal(words="421 4.3.2 Shutting down", lasting=False, of_everything=True),
        Refusal(words="530 5.7.0 Log in first", lasting=True, of_everything=True),
    ]
    for number, refusal in enumerate(expected):
        mailbox.refuse(f"{number}@example.org", refusal.words)
    assert send(mailbox.url, *map(mail, mailbox.refused), mail()) == [*expected, None]
    assert [got.to for got in mailbox.take()] == [["ann@example.org"]]


def test_googles_daily_limit_stops_all_mail_but_does_not_last(mailbox):
    mailbox.reply_to_content = "550 5.4.5 Daily user sending limit exceeded"
    assert send(mailbox.url, mail()) == [
        Refusal(words=mailbox.reply_to_content, lasting=False, of_everything=True)
    ]


def test_a_servers_words_are_short_and_have_no_password_url_or_control_character(mailbox):
    mailbox.refuse("ann@example.org", f"550 \x1b[2J{PASSWORD} https://example.org/x " + "no " * 200)
    [refusal] = send(mailbox.url, mail())
    assert refusal.words.startswith(r"550 \x1b[2J[hidden] [link] no no")
    assert len(refusal.words) < 310


def test_a_wrong_password_is_reported_as_a_refused_login(mailbox):
    [refusal] = send(mailbox.url.replace(PASSWORD, "mistaken"), mail())
    assert refusal.words.startswith("the login was refused: 535 ")
    assert (refusal.lasting, refusal.of_everything) == (True, True)


def test_a_server_with_an_unknown_certificate_gets_no_mail_unless_the_url_allows_it(
    mailbox, monkeypatch
):
    monkeypatch.delenv("SSL_CERT_FILE")
    [refusal] = send(mailbox.url, mail())
    assert "certificate is not trusted" in refusal.words
    assert "network.ca_file" in refusal.words
    assert (refusal.lasting, refusal.of_everything, mailbox.take()) == (True, True, [])
    assert send(mailbox.url + "&verify=no", mail()) == [None]


def test_a_server_that_hangs_up_is_reported_and_gets_mail_again_once_it_is_back(mailbox):
    mailbox.down = True
    with Mailer(MailSettings(url=mailbox.url), Network(), StillClock()) as mailer:
        refusal = mailer.send(mail())
        mailbox.down = False
        assert mailer.send(mail()) is None
    assert refusal == Refusal("the server closed the connection", lasting=False, of_everything=True)


def test_a_port_on_which_nothing_listens_is_reported_without_blaming_the_proxy():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"mailto://127.0.0.1:{reserved.getsockname()[1]}?from={SENDER}"
        answers = send(url, mail(), network=Network(proxy="http://127.0.0.1:1"))
    assert answers == [Refusal("the connection was refused", lasting=False, of_everything=True)]


@contextmanager
def endless_server(chunk):
    """Yields the port of a server that sends its first client `chunk` over and over."""
    done = threading.Event()

    def serve():
        with suppress(OSError), listener.accept()[0] as client:
            while not done.wait(0.01):
                client.sendall(chunk)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]
        done.set()


@pytest.mark.parametrize("chunk", [b"", b"220-wait\r\n"])
def test_a_silent_or_endless_server_is_given_up_on(monkeypatch, chunk):
    monkeypatch.setattr(refusals, "LONGEST_EXCHANGE", 0.1)
    with endless_server(chunk) as port:
        answers = send(f"mailto://127.0.0.1:{port}?from={SENDER}", mail())
    assert answers == [Refusal("the server did not answer in time", False, of_everything=True)]


@pytest.mark.parametrize("url", ["", "json://127.0.0.1", "mailto://", "azure://x"])
def test_a_url_that_cannot_carry_mail_refuses_everything(url):
    [refusal] = send(url, mail())
    assert "not a mail URL" in refusal.words
    assert (refusal.lasting, refusal.of_everything) == (True, True)


@pytest.mark.parametrize(
    "url",
    [
        f"sendgrid://the-api-key:{SENDER}?cc=bo@example.org",
        f"smtp2go://{SENDER}/the-api-key/bo@example.org",
    ],
)
@responses.activate
def test_another_mail_service_gets_the_one_address_the_html_and_the_attachment(url):
    api = responses.post(re.compile(".*"), json={})
    sent = mail("o'brien+x@example.org", attachment=Attachment(name="late.csv", content=b"x"))
    assert send(url, sent) == [None]
    [call] = api.calls
    for part in sent.to, sent.html, "late.csv":
        assert part in call.request.body
    assert "bo@example.org" not in call.request.body
