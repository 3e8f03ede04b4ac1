"""Reading accounts from the platform, ahead of a plan."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from sync.applying.session import Session
from sync.config import Recheck
from sync.errors import PlatformError
from sync.model import Account, LiveReads, OtherClient, Unanswered
from sync.planning.snapshot import Snapshot
from sync.planning.what_to_read import accounts_to_read, addresses_to_look_up
from sync.system.garbage_collector import collector_paused
from sync.system.task_pool import Task
from sync.targets.protocol import RefusedError, RequestError, require_alive

T = TypeVar("T")


def read_live(
    session: Session, snapshot: Snapshot, recheck: Recheck, *, dry_run: bool = False
) -> LiveReads:
    with collector_paused():
        ids = accounts_to_read(snapshot.people, snapshot.differ, recheck, snapshot.origin.made_at)
    by_id = read_accounts(session, ids)
    addresses = addresses_to_look_up(
        snapshot.people, LiveReads(by_id), snapshot.stored.accountless, dry_run=dry_run
    )
    return LiveReads(by_id, look_up(session, addresses))


def read_accounts(session: Session, ids: Sequence[str]) -> dict[str, Account | Unanswered | None]:
    return _read_each(session, "Reading accounts", session.target.read, ids)


def look_up(
    session: Session, ids: Mapping[str, str]
) -> dict[str, Account | OtherClient | Unanswered | None]:
    """`ids` has each address to look up, with the HR id of whoever should have it, if known."""
    find = session.target.find
    return _read_each(session, "Looking up emails", lambda key: find(key, ids[key]), list(ids))


def require_answers(answers: Mapping[str, T | Unanswered]) -> dict[str, T | None]:
    """For a job that can't go ahead on part of the picture. A refusal counts as "no such"."""
    for key, answer in answers.items():
        if isinstance(answer, Unanswered) and not answer.refused:
            raise PlatformError(f"{key} could not be read: {answer.reason} Run this again.")
    return {key: None if isinstance(each, Unanswered) else each for key, each in answers.items()}


def _read_each(
    session: Session, title: str, read: Callable[[str], T], keys: Sequence[str]
) -> dict[str, T | Unanswered]:
    answers: dict[str, T | Unanswered] = {}

    def task(key: str) -> Task[None]:
        try:
            answers[key] = read(key)
        except RequestError as error:
            answers[key] = Unanswered(str(error), isinstance(error, RefusedError))
        yield from ()

    session.for_each(title, task, [keys])
    if answers and all(isinstance(answer, Unanswered) for answer in answers.values()):
        require_alive(session.target, session.platform.url)
    return answers
