"""The `notify test` command, and what `check` says about `notify.mail`."""

import pytest

from tests.mailbox import PASSWORD
from tests.world import person

ANN = "ann@example.org"
MAIL_URL = f"mailtos://sync:{PASSWORD}@127.0.0.1"


@pytest.mark.parametrize("arguments", [[ANN], ["--to", ANN]])
def test_a_test_message_goes_to_each_url_and_to_the_address(world, inbox, mailbox, arguments):
    world.configure(notify={"mail": {"url": mailbox.url}})
    result = world.cli("notify", "test", *arguments)
    assert (result.exit_code, result.stdout.count("was accepted")) == (0, 2)
    assert (inbox.take(), inbox.pings) == (["a test message"], 0)
    assert [mail.to for mail in mailbox.take()] == [[ANN]]
    assert not world.config.state.exists()


def test_one_refusal_fails_the_test_and_the_other_messages_still_go(world, mailbox):
    mailbox.refuse("gone@example.org")
    urls = [mailbox.url_to("gone@example.org"), mailbox.url_to("admin@example.org")]
    world.configure(notify={"urls": urls, "mail": {"url": mailbox.url}})
    result = world.cli("notify", "test", ANN, "-v")
    assert (result.exit_code, PASSWORD in result.output) == (1, False)
    assert "number 1 failed: gone@example.org: 550 5.1.1 No such mailbox." in result.stderr
    assert [mail.to for mail in mailbox.take()] == [["admin@example.org"], [ANN]]


def test_a_test_without_an_address_says_that_mail_was_not_tested(world, inbox):
    world.configure(notify={"mail": {"url": MAIL_URL + "?from=sync@example.org"}})
    result = world.cli("notify", "test")
    assert (result.exit_code, "notify.mail was not tested" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("url", "arguments", "error"),
    [
        ("", [], "nothing to test"),
        ("", [ANN], "has no notify.mail.url"),
        ("${NOT_SET_ANYWHERE}", [ANN], "has no NOT_SET_ANYWHERE"),
        (f"{MAIL_URL}?from={ANN}", [], "needs an address"),
        (f"{MAIL_URL}?from={ANN}", [f"{ANN},bo@example.org"], "is not one mail address"),
        (f"{MAIL_URL}?from={ANN}", [ANN, "--to", "bo@example.org"], "Two addresses"),
    ],
)
def test_a_test_that_can_send_nothing_is_an_error(world, url, arguments, error):
    world.configure(notify={"mail": {"url": url}})
    result = world.cli("notify", "test", *arguments)
    assert (result.exit_code, error in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("url", "error"),
    [
        (f"json://127.0.0.1/{PASSWORD}", "is not a mail URL"),
        (f"azure://{PASSWORD}", "Apprise can't use"),
        (f"{MAIL_URL}/{ANN}?from={ANN}", "has recipients"),
        (f"{MAIL_URL}?from={ANN}&to={ANN}", "has recipients"),
        (f"{MAIL_URL}?from={ANN}&cc={ANN}", "has recipients"),
        (f"{MAIL_URL}?from={ANN}&bcc={ANN}", "has recipients"),
        (f"{MAIL_URL}?from={ANN}&+Bcc={ANN}", "has recipients"),
        (f"azure://sync@example.org/tenant/client/{PASSWORD}/{ANN}", "has recipients"),
    ],
)
def test_check_refuses_a_mail_url_that_is_not_for_mail_or_has_recipients(world, url, error):
    world.configure(notify={"mail": {"url": url}})
    world.roster(person(1))
    result = world.cli("check")
    assert (result.exit_code, PASSWORD in result.output) == (2, False)
    assert "notify.mail.url: " in result.stderr
    assert error in result.stderr
