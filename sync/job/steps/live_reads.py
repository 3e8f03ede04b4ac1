"""Reading accounts from the platform, ahead of a plan."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from sync.applying.session import Session
from sync.config import Recheck
from sync.errors import PlatformError
from sync.model import Account, LiveReads, OtherClient, Reads, Unanswered
from sync.outcomes.open_accounts import accounts_to_watch
from sync.planning.snapshot import Snapshot
from sync.planning.what_to_read import accounts_to_read, addresses_to_look_up
from sync.system.task_pool import Task
from sync.targets.protocol import RefusedError, RequestError, require_alive

T = TypeVar("T")


def read_live(
    session: Session, snapshot: Snapshot, recheck: Recheck, *, dry_run: bool = False
) -> LiveReads:
    """Reads the accounts and looks up the email addresses that the nightly plan depends on.

    `recheck` is how many accounts to read although no change to them is expected: a number, "all"
    or "auto". `dry_run` says that the plan will only be shown, and not applied at once.
    """
    ids = accounts_to_read(snapshot.people, snapshot.differ, recheck, snapshot.origin.made_at)
    by_id = read_accounts(session, ids)
    addresses = addresses_to_look_up(
        snapshot.people, LiveReads(by_id=by_id), snapshot.stored.accountless, dry_run=dry_run
    )
    return LiveReads(
        by_id=by_id,
        by_address=look_up(session, addresses),
        watched=_read_watched(session, snapshot),
    )


def _read_watched(
    session: Session, snapshot: Snapshot
) -> dict[str, Account | OtherClient | Unanswered | None]:
    """Reads the accounts that only a human can close, and returns the answers by id or email."""
    if not snapshot.people.scope.is_everyone or snapshot.rules.abilities.reads is Reads.NOTHING:
        return {}
    accounts = accounts_to_watch(snapshot.people, snapshot.stored.open_items.values())
    ids = [account.id for account in accounts if account.id]
    emails = {account.email: "" for account in accounts if not account.id}
    return {**read_accounts(session, ids), **look_up(session, emails)}


def read_accounts(session: Session, ids: Sequence[str]) -> dict[str, Account | Unanswered | None]:
    """Reads the accounts with these ids. The answer is `None` for an account that doesn't exist.

    The answers are keyed by account id. A read that fails gives `Unanswered`.
    """
    return _read_each(session, "Reading accounts", session.target.read, ids)


def look_up(
    session: Session, ids: Mapping[str, str]
) -> dict[str, Account | OtherClient | Unanswered | None]:
    """Looks up accounts by email address, and returns the answer for each address.

    `ids` maps each address to the HR id of the person who should have it, or to a blank. An answer
    is `OtherClient` if another organisation on the platform has the address, `Unanswered` if the
    request failed, and `None` if no account matches.
    """

    def find(address: str) -> Account | OtherClient | None:
        return session.target.find(address, ids[address])

    return _read_each(session, "Looking up emails", find, list(ids))


def require_answers(answers: Mapping[str, T | Unanswered]) -> dict[str, T | None]:
    """Returns the answers, or raises an error if any read failed.

    A read that the platform refused is not a failure. It becomes `None`, for "no such account".
    """
    found: dict[str, T | None] = {}
    for key, answer in answers.items():
        if not isinstance(answer, Unanswered):
            found[key] = answer
        elif answer.refused:
            found[key] = None
        else:
            raise PlatformError(f"{key} could not be read: {answer.reason} Run this again.")
    return found


def _read_each(
    session: Session, title: str, read: Callable[[str], T], keys: Sequence[str]
) -> dict[str, T | Unanswered]:
    """Calls `read` for every key, concurrently, and shows the progress under `title`.

    A read that fails gives `Unanswered`. If all of them fail and the platform turns out to be
    down, an error is raised.
    """
    answers: dict[str, T | Unanswered] = {}

    def task(key: str) -> Task[None]:
        try:
            answers[key] = read(key)
        except RequestError as error:
            answers[key] = Unanswered(reason=str(error), refused=isinstance(error, RefusedError))
        yield from ()  # A task has to be a generator, although this one never waits.

    session.for_each(title, task, [keys])
    if answers and all(isinstance(answer, Unanswered) for answer in answers.values()):
        require_alive(session.target, session.platform.url)
    return answers
