"""Applying one person's change: which write is next, and what follows each kind of reply.

The task works out what the account still lacks, sends one write for it, and repeats. So a retry,
a repeated plan and a first attempt take the same path, and nothing needless is sent.
"""

from dataclasses import replace

from sync import same_person
from sync.applying import stale_plan
from sync.applying.reconcile import can_reconcile, duplicate_window_closes, reconcile_write
from sync.applying.session import Session
from sync.applying.stale_plan import HeldError, SincePlan
from sync.errors import InDoubtError, PlatformError, StoppedError
from sync.model import (
    Account,
    Change,
    Content,
    Origin,
    OtherClient,
    Reads,
    Result,
    Verb,
    Verdict,
    Write,
)
from sync.model.problems.holds.accounts import (
    EmailOfOtherClient,
    LaterEvent,
    WriteDeclined,
    unconfirmed,
)
from sync.state import Entry, Reply
from sync.system.task_pool import Task
from sync.targets.protocol import (
    AddressTakenError,
    DeclinedError,
    NotSentError,
    RefusedError,
    RequestError,
    TransientError,
    TurnedAwayError,
)
from sync.wording.views import as_hold

MOST_UNKNOWN_OUTCOMES = 4
MOST_ATTEMPTS = 10


class ChangeTask:
    def __init__(self, change: Change, session: Session, origin: Origin, run: int) -> None:
        self._change = change
        self._session, self._origin, self._run = session, origin, run
        self._state, self._target = session.state, session.target
        self._now = session.runtime.clock.now
        self._account = change.before
        self._goal = change.after
        self._done: set[tuple[Verb, str]] = set()
        self._manual_step: Change | None = None
        self._acted = False
        self._failed_attempts = self._unknowns = 0

    def run(self, since: SincePlan | None) -> Task[Result]:
        """`since` is `None` if the plan was made just now, so that its reads are current."""
        change = self._change
        try:
            if since:
                self._require_plan_current(since)
            yield from self._carry_out()
            result = Result(self._change, Verdict.DONE if self._acted else Verdict.ALREADY_DONE)
        except HeldError as held:
            result = Result(change, Verdict.HELD, hold=as_hold(change.held(held.reason)))
        except DeclinedError as error:
            hold = as_hold(change.held(WriteDeclined(error=str(error))))
            result = Result(change, Verdict.HELD, hold=hold)
        except RequestError as error:
            result = Result(change, Verdict.FAILED, error=str(error))
        self._record(result)
        return result

    def _carry_out(self) -> Task[None]:
        if self._account:
            self._link(self._account)
            pinned = (item.content for item in self._change.enroll if item.pinned)
            self._state.enrolments.pin(self._account.id, pinned)
        waited_for = None
        while write := self._next_write():
            if write != waited_for and (closes := duplicate_window_closes(self._session, write)):
                yield closes
                self._read_again()
                waited_for = write
            else:
                yield from self._attempt(write)
                waited_for = None
        if step := self._manual_step:
            self._state.steps.keep([step], self._origin)
            raise HeldError(step.as_manual_step())

    def _next_write(self) -> Write | None:
        change, account, goal = self._change, self._account, self._goal
        bundles = self._target.abilities.bundles_content
        lacking = self._lacking()
        if account is None:
            return Write(Verb.CREATE, goal, lacking if bundles else ())
        wanted = replace(goal, active=account.active or goal.active)
        if account.differences(wanted):
            return Write(Verb.UPDATE, wanted, lacking if bundles else (), account)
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
            entry = journal.intend(self._run, self._change.person, write, self._now())
        try:
            account = self._target.send(write)
        except StoppedError:  # Raised only while waiting for a turn.
            journal.withdraw(entry)
            raise
        except AddressTakenError as error:
            journal.conclude(entry, Reply.REFUSED, self._now())
            self._email_taken(error.holder)
        except (RefusedError, PlatformError) as error:
            reply = Reply.UNKNOWN if isinstance(error, InDoubtError) else Reply.REFUSED
            journal.conclude(entry, reply, self._now())
            raise
        except TransientError as error:
            yield from self._after_transient_error(entry, error)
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

    def _after_transient_error(self, entry: Entry, error: TransientError) -> Task[None]:
        journal, write = self._state.journal, entry.write
        self._failed_attempts += 1
        if isinstance(error, NotSentError):
            journal.withdraw(entry)
        elif isinstance(error, TurnedAwayError):
            journal.conclude(entry, Reply.REFUSED, self._now())
        else:
            journal.conclude(entry, Reply.UNKNOWN, self._now())
            self._unknowns += 1
            # Even a re-enrolment is sent again: within one run, that wipes next to nothing.
            if can_reconcile(self._session, write):
                if account := (yield from reconcile_write(self._session, entry)):
                    return self._took_effect(write, account)
                if write.readable:
                    self._read_again()
        if self._unknowns >= MOST_UNKNOWN_OUTCOMES or self._failed_attempts >= MOST_ATTEMPTS:
            raise RequestError(f"Gave up after {self._failed_attempts} attempts; the last: {error}")
        yield self._now() + error.pause * self._failed_attempts
        return None

    def _email_taken(self, holder: Account | OtherClient) -> None:
        """The address turned out to be taken. For a create, it may be by this very person."""
        change, profile = self._change, self._change.after.profile
        if isinstance(holder, Account) and self._account is None:
            is_theirs = same_person.create_may_take_over(profile, holder.profile)
            if is_theirs and not self._state.links.owner(holder.id):
                return self._take_over(holder, ours=self._unknowns > 0)
        self._state.links.contest(change.person)
        if isinstance(holder, OtherClient):
            raise HeldError(EmailOfOtherClient(email=profile.email))
        raise HeldError(change.blocked_by(holder))

    def _take_over(self, account: Account, ours: bool) -> None:
        """Turns a create into a change to an account. `ours`: an earlier attempt made it."""
        change, abilities = self._change, self._target.abilities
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

    def _require_plan_current(self, since: SincePlan) -> None:
        """For a saved plan: holds the person if they have changed since it was made."""
        change, origin, journal = self._change, self._origin, self._state.journal
        # Where nothing can be read, a create is settled by sending it again.
        blind = self._target.abilities.reads is Reads.NOTHING
        for entry in journal.unknown() if self._goal.active and not blind else ():
            if entry.person == change.person:
                raise HeldError(unconfirmed(entry.write, change.person))
        self._done = journal.done_under(origin.id, change.person)
        # A state that was rolled back has no journal of a reset, but may know of it even so.
        self._done |= {
            (Verb.REENROLL, item.content.id)
            for item in change.reenroll
            if (change.after.id, item.content.id) in since.resets
        }
        if change.before:
            stale_plan.require_same_mapping(change, change.before, self._state.links)
        self._read_again()
        if self._next_write():
            if journal.overtaken(origin.id, change.person, since.last_run):
                raise stale_plan.changed(LaterEvent.RUN_CHANGED_ACCOUNT)
            since.require_none_about(change)

    def _read_again(self) -> None:
        target = self._target
        if self._account:
            self._account = stale_plan.read_again(self._account, self._goal, target)
        elif account := stale_plan.look_again(self._change, target, self._state.links):
            self._take_over(account, ours=True)

    def _record(self, result: Result) -> None:
        account = self._account.id if self._account else ""
        self._state.runs.record(self._run, result, account)
