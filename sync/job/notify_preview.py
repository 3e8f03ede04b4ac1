"""The work of `notify preview`: writing today's digests into files, without sending them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from sync.config import Config
from sync.digests.routing import route
from sync.errors import InputError
from sync.job.plan import snapshot_and_plan
from sync.model import NO_DELIVERY, OpenItem, Plan, Routing
from sync.open_items import life
from sync.planning.people import Scope
from sync.reports.digest import rendered_digest
from sync.reports.digest_text import Pointers
from sync.reports.preview import INDEX_MARK, PreviewedMail, preview_index
from sync.roster import Files
from sync.runtime import Runtime
from sync.system.files import delete_files, write_private

INDEX = "index.html"
_LONGEST_NAME = 100


@dataclass(frozen=True, kw_only=True)
class Preview:
    """What `notify preview` has written."""

    index: Path
    mails: tuple[PreviewedMail, ...]
    for_administrator: tuple[OpenItem, ...]
    """The problems that no digest reports, which are left for the administrator."""
    plan: Plan


def preview(config: Config, folder: Path, runtime: Runtime, roster: Files = None) -> Preview:
    """Writes into `folder` each recipient's digest as it would be today, and an index of them.

    A digest is written whether or not it is due. Nothing is sent, and the state is not changed.
    `roster` has files to read instead of the config's.
    """
    if not config.notify.digests:
        raise InputError(
            f"{config.path}: there is nothing to preview, because `notify` has no `digests`. Add "
            "one, such as {name: hr, about: roster, to: hr@example.org}."
        )
    earlier_files = _files_of_earlier_preview(folder)
    snapshot, plan = snapshot_and_plan(config, runtime, roster=roster, scope=Scope(), recheck=0)
    # The preview has to work before a mail server is set up.
    snapshot = replace(snapshot, rules=replace(snapshot.rules, can_mail=True))
    items = life.items_of_plan(plan, snapshot.stored.open_items)
    routing = route(snapshot, plan, due_or_not=True)

    delete_files(earlier_files)
    mails = []
    for number, contents in enumerate(routing.digests, 1):
        rendered = rendered_digest(contents, Pointers.of(config))
        recipient = contents.recipient
        stem = _file_stem(number, f"{recipient.digest}-{recipient.address}")
        write_private(folder / f"{stem}.html", rendered.html.encode())
        if rendered.whole_list:
            write_private(folder / f"{stem}.csv", rendered.whole_list)
        mails.append(
            PreviewedMail(
                contents=contents,
                subject=rendered.subject,
                file=f"{stem}.html",
                attachment=f"{stem}.csv" if rendered.whole_list else "",
                delivery=snapshot.stored.deliveries.get(recipient, NO_DELIVERY),
            )
        )
    for_administrator = _for_administrator(items, routing)
    write_private(folder / INDEX, preview_index(plan, mails, for_administrator))
    return Preview(
        index=folder / INDEX, mails=tuple(mails), for_administrator=for_administrator, plan=plan
    )


def _for_administrator(items: list[OpenItem], routing: Routing) -> tuple[OpenItem, ...]:
    routed = (replace(item, route=routing.routes.get(item.key)) for item in items)
    return tuple(item for item in routed if not item.is_delegated)


def _file_stem(number: int, words: str) -> str:
    """Returns a file's name that is safe on every system. The number keeps it unique."""
    safe = re.sub(r"[^\w@.-]+", "-", words, flags=re.ASCII)
    return f"{number:03}-{safe[:_LONGEST_NAME]}"


def _files_of_earlier_preview(folder: Path) -> list[Path]:
    """Returns the files that an earlier preview's index in this folder links to.

    They have to go, or they would pass for mails that are still sent. An `InputError` is raised if
    the folder has an index that is not a preview's, so that it is not overwritten.
    """
    index = folder / INDEX
    if not index.is_file():
        return []
    try:
        text = index.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(
            f"{index}: cannot be read ({error.strerror}). Name another folder."
        ) from None
    if INDEX_MARK not in text:
        raise InputError(f"{index}: this file would be overwritten. Name another folder.")
    return [folder / name for name in re.findall(r'href="(\d+-[\w@.-]+\.(?:html|csv))"', text)]
