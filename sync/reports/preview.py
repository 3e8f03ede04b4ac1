"""The index of `notify preview`: who gets which digest, and what is left for the administrator."""

from collections.abc import Sequence
from dataclasses import dataclass

from sync.model import Delivery, DigestContents, OpenItem, Plan
from sync.reports.html import render
from sync.wording.routes import why_it_falls_to_the_administrator
from sync.wording.views import message_of, name_of

INDEX_MARK = "Made by roster-sync notify preview"
"""The words in an index by which a later preview knows that it may replace it."""


@dataclass(frozen=True, kw_only=True)
class PreviewedMail:
    """One recipient's digest, and the files that it was written to."""

    contents: DigestContents
    subject: str
    file: str
    attachment: str
    """The name of the CSV file that would be attached. It is blank if none would be."""
    delivery: Delivery

    @property
    def when(self) -> str:
        """Returns when the recipient's next mail goes, in words."""
        sent_on, every = self.delivery.sent_on, self.contents.every
        if sent_on is None or self.delivery.is_turn(self.contents.day, every):
            return "It goes with the next run."
        return f"The next one goes on {sent_on + every}."


def preview_index(
    plan: Plan, mails: Sequence[PreviewedMail], for_administrator: Sequence[OpenItem]
) -> bytes:
    """Returns the page that links to each mail, and lists the problems that no mail takes over."""
    return render(
        "preview.html",
        rehearsal=plan.origin.platform.is_rehearsal,
        plan=plan,
        mails=mails,
        items=for_administrator,
        mark=INDEX_MARK,
        name_of=name_of,
        message_of=message_of,
        why=why_it_falls_to_the_administrator,
    )
