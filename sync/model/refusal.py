"""The reason why a notification or a mail was not delivered."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Refusal:
    """A server did not accept a message, or could not be reached."""

    words: str
    """The server's own reply with its code, or else the cause. It never has a secret or a URL."""
    lasting: bool
    """Whether trying again won't help until someone has changed something."""
    of_everything: bool
    """Whether the fault is the server's or the login's, so that other mails would fail as well."""
