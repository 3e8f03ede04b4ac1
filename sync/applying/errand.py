"""One person's change, from the plan to the platform.

The errand asks again and again what the account still lacks, and sends one write for it. So a
retry, a repeated plan and a first attempt are the same thing, and nothing needless is sent.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from sync.applying.scheduler import Task
from sync.applying.settling import Settler
from sync.errors import PlatformError, StoppedError
from sync.model import (
    Account,
    Cause,
    Change,
    Content,
    Foreign,
    Origin,
    Problem,
    Result,
    Verb,
    Verdict,
    Write,
)
from sync.runtime import Runtime
from sync.state import Entry, Reply, State
from sync.targets import (
    AddressTakenError,
    NotSentError,
    RefusedError,
    RequestError,
    Target,
    TransientError,
    TurnedAwayError,
)
from sync.words import listed

MOST_UNKNOWN_OUTCOMES = 4
MOST_SETBACKS = 10


@dataclass(frozen=True)
class Context:
    """What all the errands of one run share."""

    target: Target
    state: State
    settler: Settler
    runtime: Runtime
    origin: Origin
    run: int
    fresh: bool
    """The plan was made just now, so its reads stand."""


class _HeldError(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


class Errand:
    def __init__(self, change: Change, context: Context) -> None:
        self._change = change
        self._context = context
        self._state = context.state
        self._account = change.before
        self._goal = change.after
        self._done: set[tuple[Verb, str]] = set()
        self._doubtful: list[Entry] = []
        self._acted = False
        self._setbacks = self._unknowns = 0

    def run(self) -> Task[Result]:
        change = self._change
        try:
            yield from self._carry_out()
            result = Result(change, Verdict.DONE if self._acted else Verdict.ALREADY_DONE)
        except _HeldError as held:
            result = Result(change, Verdict.HELD, hold=change.held(held.problem))
        except RequestError as error:
            result = Result(change, Verdict.FAILED, error=str(error))
        self._record(result)
        return result

    def _carry_out(self) -> Task[None]:
        if not self._context.fresh:
            self._check_review_stands()
        if self._account and self._state.links.owner(self._account.id) != self._change.person:
            self._link(self._account)
        if self._account:
            pinned = (item.content for item in self._change.enroll if item.pinned)
            self._state.enrolments.pin(self._account.id, pinned)
        waited_for = None
        while write := self._next_write():
            if write != waited_for and (closes := self._context.settler.window_closes(write)):
                yield closes
                self._read_again()
                waited_for = write
            else:
                yield from self._attempt(write)
                waited_for = None

    def _next_write(self) -> Write | None:
        change, account, goal = self._change, self._account, self._goal
        lacking = self._lacking()
        if account is None:
            return Write(Verb.CREATE, goal, lacking)
        profile = goal.profile if change.before else goal.profile.laid_over(account.profile)
        wanted = Account(account.id, account.active or goal.active, profile)
        if account.differences(wanted):
            return Write(Verb.UPDATE, wanted, lacking)
        if lacking:
            return Write(Verb.ENROLL, account, lacking)
        for verb, items in ((Verb.REMOVE, change.remove), (Verb.REENROLL, change.reenroll)):
            if left := tuple(i.content for i in items if (verb, i.content.id) not in self._done):
                return Write(verb, account, left)
        if account.active and not goal.active:
            return Write(Verb.DEACTIVATE, replace(account, active=False))
        return None

    def _lacking(self) -> tuple[Content, ...]:
        change = self._change
        link = self._state.links.of(change.person) if self._account and change.enroll else None
        sent = {id for _, id in self._done}
        return tuple(
            item.content
            for item in change.enroll
            # What was asked for by name is sent even so: it may have been removed by hand.
            if not link
            or item.content not in link.enrolled
            or (item.pinned and item.content.id not in sent)
        )

    def _attempt(self, write: Write) -> Task[None]:
        journal, clock = self._state.journal, self._context.runtime.clock
        with self._state.database.transaction():
            self._record(Result(self._change, Verdict.UNFINISHED))
            entry = journal.intend(self._context.run, self._change.person, write, clock.now())
        try:
            account = self._context.target.send(write)
        except (PlatformError, StoppedError) as error:
            self._end_early(entry, error)
            raise
        except RefusedError as error:
            journal.conclude(entry, Reply.REFUSED, clock.now())
            if not isinstance(error, AddressTakenError):
                raise
            self._meet(error.holder)
        except TransientError as error:
            yield from self._recover(entry, error)
        else:
            self._confirm(entry, account)

    def _confirm(self, entry: Entry, account: Account) -> None:
        write, state, now = entry.write, self._state, self._context.runtime.clock.now()
        with state.database.transaction():
            state.journal.conclude(entry, Reply.DONE, now)
            while self._doubtful:
                state.journal.settle(self._doubtful.pop(), Reply.UNKNOWN)
            if write.readable:
                state.links.store(entry.person, account, now, created=write.verb is Verb.CREATE)
            state.enrolments.confirm(write.verb, account.id, write.content, now)
        self._took_effect(write, account)

    def _took_effect(self, write: Write, account: Account) -> None:
        self._acted = True
        self._done |= {(write.verb, item.id) for item in write.content}
        if write.readable:
            # The platform's own record is the goal now, with whatever defaults it filled in.
            self._account, self._goal = account, replace(account, active=self._goal.active)

    def _recover(self, entry: Entry, error: TransientError) -> Task[None]:
        journal, now = self._state.journal, self._context.runtime.clock.now()
        self._setbacks += 1
        if isinstance(error, NotSentError):
            journal.withdraw(entry)
            yield now + min(self._setbacks, 5)
        elif isinstance(error, TurnedAwayError):
            journal.conclude(entry, Reply.REFUSED, now)
        else:
            journal.conclude(entry, Reply.UNKNOWN, now)
            self._unknowns += 1
            if entry.write.verb is Verb.REENROLL:
                # Repeated within this run it wipes next to nothing. Until then it stays unsettled.
                self._doubtful.append(entry)
            elif account := (yield from self._context.settler.settle(entry)):
                return self._took_effect(entry.write, account)
            elif entry.write.readable:
                self._read_again()
        if self._unknowns >= MOST_UNKNOWN_OUTCOMES or self._setbacks >= MOST_SETBACKS:
            raise RequestError(f"Gave up after {self._setbacks} attempts; the last: {error}")
        return None

    def _end_early(self, entry: Entry, error: PlatformError | StoppedError) -> None:
        if isinstance(error, StoppedError):  # Raised only while waiting for a turn.
            self._state.journal.withdraw(entry)
        else:
            self._state.journal.conclude(entry, Reply.UNKNOWN, self._context.runtime.clock.now())

    def _meet(self, holder: Account | Foreign) -> None:
        """The address turned out to be taken. For a create, it may be by this very person."""
        change, profile = self._change, self._change.after.profile
        if isinstance(holder, Account) and self._account is None:
            theirs = holder.profile.external_id == change.person or (
                not holder.profile.external_id and holder.profile.named_like(profile)
            )
            if theirs and self._state.links.owner(holder.id) is None:
                return self._link(holder)
        self._state.links.contest(change.person)
        if isinstance(holder, Foreign):
            raise _HeldError(holder.problem(profile.email))
        raise _HeldError(change.blocked_by(holder))

    def _link(self, account: Account) -> None:
        self._state.links.store(self._change.person, account, self._context.runtime.clock.now())
        self._account, self._acted = account, True

    def _check_review_stands(self) -> None:
        """For a saved plan: holds anyone of whom the reviewer saw an outdated picture."""
        change, origin, journal = self._change, self._context.origin, self._state.journal
        for entry in journal.unsettled():
            if entry.person == change.person and self._goal.active:
                raise _HeldError(entry.write.doubt(change.person))
        self._done = journal.done_under(origin.id, change.person)
        link = self._state.links.of(change.person)
        if change.before:
            owner = self._state.links.owner(change.before.id)
            expected = (change.replaces or None) if change.links else change.person
            if owner not in (expected, change.person) or (link and owner != change.person):
                raise _changed("the state maps this person or their account differently now")
        elif link:
            self._account = link.account
        self._read_again()
        made_at = origin.made_at.timestamp()
        if journal.overtaken(origin.id, change.person, made_at) and self._next_write():
            raise _changed("a later run has changed the account")

    def _read_again(self) -> None:
        """Every field has to be as the plan found it, or as the plan leaves it."""
        change, target, known = self._change, self._context.target, self._account
        live = target.read(known.id) if known else target.find(change.after.profile.email)
        if isinstance(live, Foreign):
            raise _HeldError(live.problem(change.after.profile.email))
        if live is None:
            if known:
                raise _changed("the account has been deleted")
            return
        if change.before:
            edited = set(live.differences(change.before)) & set(live.differences(change.after))
        elif live.profile.external_id != change.person or self._state.links.owner(live.id) not in (
            None,
            change.person,
        ):
            raise _changed("an account with this email has appeared")
        elif known and self._acted:
            edited = set(live.differences(known))
        else:
            edited = {*change.after.profile.unmet_by(live.profile), *["status"] * (not live.active)}
        if edited:
            raise _changed(f"{listed(sorted(edited))} changed on the platform")
        if known is None:
            self._link(live)
        self._account = live

    def _record(self, result: Result) -> None:
        account = self._account.id if self._account else ""
        self._state.runs.record(self._context.run, result, account)


def _changed(what: str) -> _HeldError:
    return _HeldError(
        Problem(
            Cause.CHANGED_SINCE_REVIEW,
            f"since the plan was made, {what}.",
            "Make a new plan, and review this person again.",
        )
    )
