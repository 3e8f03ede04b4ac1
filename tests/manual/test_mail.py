"""Each recipe of docs/mail.md, against a mail server and imitations of Microsoft's services."""

import re

import responses

from tests.mailbox import PASSWORD, USER
from tests.microsoft import SECRET, imitating_microsoft


def set_up_the_relay(reader, mailbox):
    own_values = {
        "example.org?smtp=smtp.gmail.com": f"example.org:{mailbox.port}?smtp=127.0.0.1",
        "user=training@example.org": f"user={USER}",
        "APP_PASSWORD": PASSWORD,
    }
    reader.copy_env("An SMTP relay, or Google", own_values)
    reader.copy_config("An SMTP relay, or Google")


def test_the_smtp_recipe_reaches_the_administrator_and_anyone_else(reader, mailbox):
    set_up_the_relay(reader, mailbox)
    assert reader.follow("An SMTP relay, or Google") == [0]
    assert [(mail.to, mail.headers["From"]) for mail in mailbox.take()] == [
        (["admin@example.org"], "Training Office <training@example.org>"),
        (["ann.lee@example.org"], "Training Office <training@example.org>"),
    ]


def test_a_refusal_is_shown_in_the_servers_words(reader, mailbox):
    set_up_the_relay(reader, mailbox)
    mailbox.refuse("nobody@example.org")
    assert reader.follow("When a message is refused") == [1]


def test_the_microsoft_recipe_reaches_the_administrator_and_anyone_else(reader):
    own_values = {"TENANT_ID": "tenant-1", "CLIENT_ID": "client-1", "SECRET_VALUE": SECRET}
    reader.copy_env("Microsoft 365", own_values)
    reader.copy_config("Microsoft 365")
    with imitating_microsoft() as microsoft:
        assert reader.follow("Microsoft 365") == [0]
    recipients = [mail.headers["To"] for mail in microsoft.mails]
    assert recipients == ["admin@example.org", "ann.lee@example.org"]


def test_the_teams_recipe_posts_to_the_workflow(reader):
    host = "example.logic.azure.invalid"  # Apprise knows a workflow's address by its host.
    reader.copy_env("Teams", {"HOST": host, "WORKFLOW_ID": "1a2b", "SIGNATURE": "s1gn"})
    reader.copy_config("Teams")
    with responses.RequestsMock() as web:
        web.post(re.compile(f"https://{host}(:443)?/powerautomate/.*/1a2b/.*sig=s1gn"))
        assert reader.follow("Teams") == [0]
        assert "AdaptiveCard" in web.calls[0].request.body
