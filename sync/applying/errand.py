"""One person's change, from the plan to the platform.

The errand asks again and again what the account still lacks, and sends one write for it. So a
retry, a repeated plan and a first attempt are the same thing, and nothing needless is sent.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from sync.applying import review
from sync.applying.review import HeldError, News
from sync.applying.scheduler import Task
from sync.applying.settling import Settler
from sync.errors import InDoubtError, PlatformError, StoppedError
from sync.model import (
    Account,
    Cause,
    Change,
    Content,
    Foreign,
    Origin,
    Problem,
    Reads,
    Result,
    Verb,
    Verdict,
    Write,
)
from sync.runtime import Runtime
from sync.state import Entry, Reply, State
from sync.targets import (
    AddressTakenError,
    DeclinedError,
    NotSentError,
    RefusedError,
    RequestError,
    Target,
    TransientError,
    TurnedAwayError,
)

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
    news: News | None
    """`None` if the plan was made just now, so that its reads stand."""


class Errand:
    def __init__(self, change: Change, context: Context) -> None:
        self._change = change
        self._context = context
        self._state = context.state
        self._now = context.runtime.clock.now
        self._account = change.before
        self._goal = change.after
        self._done: set[tuple[Verb, str]] = set()
        self._manual_step: Change | None = None
        self._acted = False
        self._setbacks = self._unknowns = 0

    def run(self) -> Task[Result]:
        change = self._change
        try:
            yield from self._carry_out()
            result = Result(self._change, Verdict.DONE if self._acted else Verdict.ALREADY_DONE)
        except HeldError as held:
            result = Result(change, Verdict.HELD, hold=change.held(held.problem))
        except DeclinedError as error:
            fix = "Deal with that on the platform or in HR. The next run tries again."
            hold = change.held(Problem(Cause.DECLINED, str(error), fix))
            result = Result(change, Verdict.HELD, hold=hold)
        except RequestError as error:
            result = Result(change, Verdict.FAILED, error=str(error))
        self._record(result)
        return result

    def _carry_out(self) -> Task[None]:
        if self._context.news:
            self._check_review_stands(self._context.news)
        if self._account:
            self._link(self._account)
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
        if step := self._manual_step:
            self._state.steps.keep([step], self._context.origin)
            raise HeldError(step.as_manual_step())

    def _next_write(self) -> Write | None:
        change, account, goal = self._change, self._account, self._goal
        bundles = self._context.target.abilities.bundles_content
        lacking = self._lacking()
        if account is None:
            return Write(Verb.CREATE, goal, lacking if bundles else ())
        wanted = replace(goal, active=account.active or goal.active)
        if account.differences(wanted):
            return Write(Verb.UPDATE, wanted, lacking if bundles else ())
        left = {Verb.ENROLL: lacking} | {
            verb: tuple(item.content for item in items if (verb, item.content.id) not in self._done)
            for verb, items in ((Verb.REMOVE, change.remove), (Verb.REENROLL, change.reenroll))
        }
        for verb, content in left.items():
            if content:
                return Write(verb, account, content if bundles else content[:1])
        return Write(Verb.DEACTIVATE, goal) if account.active and not goal.active else None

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
        journal = self._state.journal
        with self._state.database.transaction():
            self._record(Result(self._change, Verdict.UNFINISHED))
            entry = journal.intend(self._context.run, self._change.person, write, self._now())
        try:
            account = self._context.target.send(write)
        except StoppedError:  # Raised only while waiting for a turn.
            journal.withdraw(entry)
            raise
        except AddressTakenError as error:
            journal.conclude(entry, Reply.REFUSED, self._now())
            self._meet(error.holder)
        except (RefusedError, PlatformError) as error:
            reply = Reply.UNKNOWN if isinstance(error, InDoubtError) else Reply.REFUSED
            journal.conclude(entry, reply, self._now())
            raise
        except TransientError as error:
            yield from self._recover(entry, error)
        else:
            self._confirm(entry, account)

    def _confirm(self, entry: Entry, account: Account) -> None:
        write, state, now = entry.write, self._state, self._now()
        with state.database.transaction():
            state.journal.conclude(entry, Reply.DONE, now)
            state.journal.supersede(entry.person, write.verb)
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
        journal, settler, write = self._state.journal, self._context.settler, entry.write
        self._setbacks += 1
        if isinstance(error, NotSentError):
            journal.withdraw(entry)
        elif isinstance(error, TurnedAwayError):
            journal.conclude(entry, Reply.REFUSED, self._now())
        else:
            journal.conclude(entry, Reply.UNKNOWN, self._now())
            self._unknowns += 1
            # Even a re-enrolment is sent again: within one run, that wipes next to nothing.
            if settler.can_settle(write):
                if account := (yield from settler.settle(entry)):
                    return self._took_effect(write, account)
                if write.readable:
                    self._read_again()
        if self._unknowns >= MOST_UNKNOWN_OUTCOMES or self._setbacks >= MOST_SETBACKS:
            raise RequestError(f"Gave up after {self._setbacks} attempts; the last: {error}")
        yield self._now() + error.pause * self._setbacks
        return None

    def _meet(self, holder: Account | Foreign) -> None:
        """The address turned out to be taken. For a create, it may be by this very person."""
        change, profile = self._change, self._change.after.profile
        if isinstance(holder, Account) and self._account is None:
            unowned = not holder.profile.external_id and holder.profile.named_like(profile)
            if (unowned or profile.identifies(holder.profile)) and not self._state.links.owner(
                holder.id
            ):
                return self._take_over(holder, ours=self._unknowns > 0)
        self._state.links.contest(change.person)
        if isinstance(holder, Foreign):
            raise HeldError(holder.problem(profile.email))
        raise HeldError(change.blocked_by(holder))

    def _take_over(self, account: Account, ours: bool) -> None:
        """Turns a create into a change to the account that is there, which may be `ours`."""
        change, abilities = self._change, self._context.target.abilities
        wanted = replace(
            change, before=account, after=abilities.updated(account, change.after.profile)
        )
        possible, self._manual_step = abilities.divide(wanted)
        self._account, self._goal = account, possible.after
        if not ours:
            self._change = replace(possible, links=True, why="the account was there already")
        self._link(account, created=ours)

    def _link(self, account: Account, created: bool = False) -> None:
        person, state = self._change.person, self._state
        if state.links.owner(account.id) != person:
            with state.database.transaction():
                state.links.store(person, account, self._now(), created=created)
                state.journal.supersede(person, Verb.CREATE)
            self._acted = True

    def _check_review_stands(self, news: News) -> None:
        """For a saved plan: holds anyone of whom the reviewer saw an outdated picture."""
        change, origin, journal = self._change, self._context.origin, self._state.journal
        # Where nothing can be read, a create is settled by sending it again.
        blind = self._context.target.abilities.reads is Reads.NOTHING
        for entry in journal.unsettled() if self._goal.active and not blind else ():
            if entry.person == change.person:
                raise HeldError(entry.write.doubt(change.person))
        self._done = journal.done_under(origin.id, change.person)
        if change.before:
            review.require_same_mapping(change, change.before, self._state.links)
        self._read_again()
        made_at = origin.made_at.timestamp()
        if self._next_write():
            if journal.overtaken(origin.id, change.person, made_at):
                raise review.changed("a later run has changed the account")
            news.require_none_about(change)

    def _read_again(self) -> None:
        target = self._context.target
        if self._account:
            self._account = review.read_again(self._account, self._goal, target)
        elif account := review.look_again(self._change, target, self._state.links):
            self._take_over(account, ours=True)

    def _record(self, result: Result) -> None:
        account = self._account.id if self._account else ""
        self._state.runs.record(self._context.run, result, account)
