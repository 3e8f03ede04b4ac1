"""Applying one person's change: which write is next, and what follows each kind of reply.

The task works out what the account still lacks, sends one write for it, and repeats. So a retry,
a repeated plan and a first attempt take the same path, and nothing needless is sent.
"""

from collections.abc import Iterable
from dataclasses import replace

from sync.applying import stale_plan
from sync.applying.own_account import create_may_take_over
from sync.applying.reconcile import can_reconcile, duplicate_window_closes, reconcile_write
from sync.applying.session import Session
from sync.applying.stale_plan import HeldError, SincePlan
from sync.errors import InDoubtError, PlatformError, StoppedError
from sync.model import (
    Account,
    Assigned,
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
"""A person's change fails once this many of its writes have had an unknown outcome."""
MOST_ATTEMPTS = 10
"""A person's change fails once this many of its writes have met a transient error."""


class ChangeTask:
    """Makes all of a plan's changes to one person's account, in the run numbered `run`."""

    def __init__(self, change: Change, session: Session, origin: Origin, run: int) -> None:
        self._change = change
        self._session = session
        self._origin = origin
        self._run = run
        self._state = session.state
        self._target = session.target
        self._now = session.runtime.clock.now
        self._account = change.before
        """The account as it was last seen, or `None` while the person has no account."""
        self._goal = change.after
        """The account as it should be in the end."""
        self._done: set[tuple[Verb, str]] = set()
        """The verb and content id of everything that this plan has written for the person."""
        self._manual_step: Change | None = None
        """The part of the change that is left to a human, if a create found an existing account."""
        self._acted = False
        """Whether this task has changed the account or linked it."""
        self._failed_attempts = 0
        self._unknown_outcomes = 0

    def run(self, since: SincePlan | None) -> Task[Result]:
        """Applies the change, stores its result in the history, and returns the result.

        `since` describes what has happened since a saved plan was made. It is `None` if the plan
        was made just now, so that the plan's reads are current.
        """
        change = self._change
        try:
            if since:
                self._require_plan_current(since)
            yield from self._carry_out()
            verdict = Verdict.DONE if self._acted else Verdict.ALREADY_DONE
            # Taking over an existing account may have replaced `self._change`.
            result = Result(self._change, verdict)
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
        """Sends requests until the account is as the plan wants it.

        The platform ignores a request that is repeated too soon, so before a repeat this yields the
        time to wait until. Raises `HeldError` if part of the change has to be made by hand.
        """
        if self._account:
            self._link(self._account)
            pinned = (item.content for item in self._change.enroll if item.pinned)
            self._state.enrolments.pin(self._account.id, pinned)
        waited_for = None
        while write := self._next_write():
            closes = None if write == waited_for else duplicate_window_closes(self._session, write)
            if closes:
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
        """Returns the next write that the account needs, or `None` if it needs no more."""
        account, goal = self._account, self._goal
        bundles = self._target.abilities.bundles_content
        lacking = self._content_to_enroll()
        bundled = lacking if bundles else ()
        if account is None:
            return Write(Verb.CREATE, goal, content=bundled)
        # An update may open the account, but closing it is left to the last write.
        wanted = replace(goal, active=account.active or goal.active)
        if account.differences(wanted):
            return Write(Verb.UPDATE, wanted, content=bundled, before=account)
        remaining = {
            Verb.ENROLL: lacking,
            Verb.REMOVE: self._not_yet_written(Verb.REMOVE, self._change.remove),
            Verb.REENROLL: self._not_yet_written(Verb.REENROLL, self._change.reenroll),
        }
        for verb, content in remaining.items():
            if content:
                return Write(verb, account, content=content if bundles else content[:1])
        if account.active and not goal.active:
            return Write(Verb.DEACTIVATE, goal)
        return None

    def _not_yet_written(self, verb: Verb, items: Iterable[Assigned]) -> tuple[Content, ...]:
        """Returns the courses in `items` that this plan has yet to remove or re-enrol (`verb`)."""
        return tuple(item.content for item in items if (verb, item.content.id) not in self._done)

    def _content_to_enroll(self) -> tuple[Content, ...]:
        """Returns the courses and paths in which the change has yet to enrol the person."""
        change = self._change
        if not change.enroll:
            return ()
        link = self._state.links.of(change.person) if self._account else None
        enrolled = link.enrolled if link else frozenset()
        sent = {id for _, id in self._done}
        lacking = []
        for item in change.enroll:
            # Content that was asked for by name is sent even if the state has it as enrolled,
            # because somebody may have removed it by hand.
            requested = item.pinned and item.content.id not in sent
            if requested or item.content not in enrolled:
                lacking.append(item.content)
        return tuple(lacking)

    def _attempt(self, write: Write) -> Task[None]:
        """Sends one request that changes the account, recording it in the state before and after.

        After a transient failure, it yields the time to wait until before the next attempt.
        """
        journal = self._state.journal
        with self._state.database.transaction():
            self._record(Result(self._change, Verdict.UNFINISHED))
            entry = journal.intend(self._run, self._change.person, write, self._now())
        try:
            account = self._target.send(write)
        except StoppedError:
            # This is raised only while the request waits for its turn, so nothing was sent.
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
        """Records in the state that the request logged as `entry` succeeded.

        `account` is the account that the platform answered with, which is stored too.
        """
        write, state, now = entry.write, self._state, self._now()
        with state.database.transaction():
            state.journal.conclude(entry, Reply.DONE, now)
            state.journal.supersede(entry.person, write.verb)
            if write.readable:
                state.links.store(entry.person, account, now, created=write.verb is Verb.CREATE)
            state.enrolments.confirm(
                write.verb, account.id, write.content, now, requested=self._origin.is_on_request
            )
        self._took_effect(write, account)

    def _took_effect(self, write: Write, account: Account) -> None:
        """Notes that a write has taken effect, so that `_next_write` moves on."""
        self._acted = True
        self._done |= {(write.verb, item.id) for item in write.content}
        if write.readable:
            # The platform's own record is the goal now, with whatever defaults it filled in.
            self._account = account
            self._goal = replace(account, active=self._goal.active)

    def _after_transient_error(self, entry: Entry, error: TransientError) -> Task[None]:
        """Finds out whether a failed write arrived, and if not pauses before the next attempt.

        Raises `RequestError` once there have been too many attempts.
        """
        journal, write = self._state.journal, entry.write
        self._failed_attempts += 1
        if isinstance(error, NotSentError):
            journal.withdraw(entry)
        elif isinstance(error, TurnedAwayError):
            journal.conclude(entry, Reply.REFUSED, self._now())
        else:
            journal.conclude(entry, Reply.UNKNOWN, self._now())
            self._unknown_outcomes += 1
            # Even a re-enrolment is sent again: within one run, that wipes next to nothing.
            if can_reconcile(self._session, write):
                account = yield from reconcile_write(self._session, entry)
                if account:
                    self._took_effect(write, account)
                    return
                if write.readable:
                    self._read_again()
        if (
            self._unknown_outcomes >= MOST_UNKNOWN_OUTCOMES
            or self._failed_attempts >= MOST_ATTEMPTS
        ):
            raise RequestError(f"Gave up after {self._failed_attempts} attempts; the last: {error}")
        yield self._now() + error.pause * self._failed_attempts

    def _email_taken(self, holder: Account | OtherClient) -> None:
        """Deals with a request that was refused because another account, `holder`, has the email.

        If the request was to create an account, and `holder` is evidently this person's and is not
        recorded as anyone's, `holder` is used instead of a new account. In every other case it
        raises `HeldError`, which leaves the person for a human to look at.
        """
        change, profile = self._change, self._change.after.profile
        if isinstance(holder, Account) and self._account is None:
            is_theirs = create_may_take_over(profile, holder.profile)
            if is_theirs and not self._state.links.owner(holder.id):
                self._take_over(holder, made_by_us=self._unknown_outcomes > 0)
                return
        self._state.links.contest(change.person)
        if isinstance(holder, OtherClient):
            raise HeldError(EmailOfOtherClient(email=profile.email))
        raise HeldError(change.blocked_by(holder))

    def _take_over(self, account: Account, *, made_by_us: bool) -> None:
        """Switches from creating an account to updating `account`, which turns out to exist.

        `made_by_us` says that an earlier attempt to create the account is what made it.
        """
        change, abilities = self._change, self._target.abilities
        wanted = replace(
            change, before=account, after=abilities.updated(account, change.after.profile)
        )
        possible, self._manual_step = abilities.divide(wanted)
        self._account = account
        self._goal = possible.after
        if not made_by_us:
            self._change = replace(possible, links=True, why="the account was there already")
        self._link(account, created=made_by_us)

    def _link(self, account: Account, created: bool = False) -> None:
        """Records in the state that the account is this person's, unless it says so already.

        `created` says that this program made the account.
        """
        person, state = self._change.person, self._state
        if state.links.owner(account.id) != person:
            with state.database.transaction():
                state.links.store(person, account, self._now(), created=created)
                state.journal.supersede(person, Verb.CREATE)
            self._acted = True

    def _require_plan_current(self, since: SincePlan) -> None:
        """Raises `HeldError` if the person or their account has changed since the plan was saved.

        `since` describes what has happened in the meantime. This method also notes which of the
        plan's requests an earlier run has made, so that they are not sent again.
        """
        change, origin, journal = self._change, self._origin, self._state.journal
        # Where nothing can be read, a create is settled by sending it again.
        can_read = self._target.abilities.reads is not Reads.NOTHING
        if self._goal.active and can_read:
            for entry in journal.unknown():
                if entry.person == change.person:
                    raise HeldError(unconfirmed(entry.write, change.person))
        self._done = journal.done_under(origin.id, change.person)
        # A state that was restored from a backup may know of a reset that its journal lacks.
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
        """Reads the account again or, if it is yet to be created, looks whether it exists now.

        Raises `HeldError`, which leaves the person for a human to look at, if what is found doesn't
        fit the plan.
        """
        target = self._target
        if self._account:
            self._account = stale_plan.read_again(self._account, self._goal, target)
        elif account := stale_plan.look_again(self._change, target, self._state.links):
            self._take_over(account, made_by_us=True)

    def _record(self, result: Result) -> None:
        """Stores the result of the change in the history of this run."""
        account = self._account.id if self._account else ""
        self._state.runs.record(self._run, result, account)
