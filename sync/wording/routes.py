"""The wording of why a digest told nobody of a problem, so that it falls to the administrator."""

from sync.model import Hindrance, OpenItem, Unreached
from sync.text import listed, quoted

_HINDRANCES = {
    Hindrance.BLANK: "their {quoted} is blank",
    Hindrance.UNKNOWN: "{quoted} is not the email or id of anyone on the roster",
    Hindrance.LEFT: "{text} has left",
    Hindrance.AWAY: "{text} is on leave or has not started",
    Hindrance.STATUS_UNCLEAR: "the status of {text} can't be read",
    Hindrance.NO_ADDRESS: "id {text} has no usable email",
    Hindrance.THEMSELF: "the digest {digest} goes only to them",
    Hindrance.UNDELIVERED: "mail to {text} is not getting through",
    Hindrance.NO_MAIL: "`notify.mail.url` is not set",
}


def reason_unreached(unreached: Unreached) -> str:
    """Returns why a digest tells nobody of a person, as a clause such as "a@b.org has left"."""
    return _HINDRANCES[unreached.hindrance].format(
        text=unreached.text, quoted=quoted(unreached.text), digest=quoted(unreached.digest)
    )


def why_it_falls_to_the_administrator(item: OpenItem) -> str:
    """Returns a sentence on why no digest tells anyone else of a problem.

    It is blank if a digest does, or if no digest is about problems of this kind.
    """
    if item.route is None or item.route.recipients:
        return ""
    reasons = dict.fromkeys(map(reason_unreached, item.route.unreached))
    return f"Nobody else is told, because {listed(reasons) or 'no digest covers them'}."
