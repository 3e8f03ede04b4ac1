"""What a plan starts from: the people, the rules and the state, at one moment."""

from dataclasses import dataclass, replace
from datetime import date

from sync.model import (
    UNMATCHED,
    HoldReason,
    Link,
    Origin,
    Person,
    PersonBaseline,
    Reads,
    Roster,
    Standing,
    Stored,
    Training,
    Verb,
    Write,
)
from sync.model.problems.holds.accounts import LeaverMayHaveAccount, unconfirmed
from sync.model.problems.holds.rows import JoinedRowsLost
from sync.planning.baselines import Baselines
from sync.planning.diff import Differ
from sync.planning.evidence import Evidence, doubts_about_completions
from sync.planning.merge_rows import people_of, person_of
from sync.planning.partial_file import allowing_for_missing_jobs
from sync.planning.people import People, Scope
from sync.planning.rules import Rules
from sync.planning.similar_values import SimilarValues, similar_values, with_values_in_doubt
from sync.planning.since_last_run import LastRun
from sync.planning.turnover import Turnover, turnover_of, with_rows_in_doubt
from sync.training.allowances import exempt_content


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """Everything that a plan is made from, except the accounts as read from the platform.

    That is tonight's roster, the config's rules and the contents of the state. Only a function that
    runs a whole plan or report takes a snapshot. It hands each of its steps just the parts which
    that step reads.
    """

    origin: Origin
    roster: Roster
    people: People
    rules: Rules
    stored: Stored
    training: Training
    baselines: Baselines
    evidence: Evidence
    turnover: Turnover
    similar_values: SimilarValues

    @property
    def today(self) -> date:
        return self.origin.today

    @property
    def differ(self) -> Differ:
        """Returns a `Differ`, which compares people with their accounts under tonight's config."""
        return Differ(
            rules=self.rules,
            training=self.training,
            today=self.today,
            doubts=self.stored.doubts,
            exempt={
                id: exempt_content(decisions, self.today)
                for id, decisions in self.people.decisions.items()
            },
            may_remove=self.evidence.allows_removals,
        )

    @property
    def last_run(self) -> LastRun:
        """Returns what the last run stored, for comparing tonight's roster and rules with it."""
        return LastRun(
            exists=bool(self.origin.last_run),
            baseline=self.stored.baseline,
            people=self.stored.people,
            training=self.training,
        )


def take_snapshot(
    roster: Roster, stored: Stored, rules: Rules, scope: Scope, origin: Origin, training: Training
) -> Snapshot:
    """Returns the inputs of a plan, with everyone whom the roster or the state knows.

    Someone who has an account and no row is included as absent. A person is marked to be held (left
    unchanged for a human to look at) if their rows in a joined file have gone missing, or if the
    outcome of an earlier write to their account is unknown and matters.

    `scope` says which people the command is limited to, and `origin` when and from what the plan is
    made. An `InputError` is raised if `--only` names someone who is not known.
    """
    baselines = Baselines(roster, rules, stored, origin.made_at, is_partial=scope.partial)
    by_id, without_id = people_of(roster, baselines)
    if scope.partial:
        by_id = allowing_for_missing_jobs(by_id, stored, baselines.former_ids)
    for id, link in stored.links.items():
        if id not in by_id and not id.startswith(UNMATCHED):
            why = "left out by roster.include" if id in roster.excluded else "not on the roster"
            by_id[id] = _absentee(id, link, why, baselines)
    turnover = Turnover()
    if not scope.partial:
        turnover = turnover_of(by_id, roster, stored, rules.policy, origin.today)
    sound_rules = [rule for rule in rules.assignments.rules if rule.name not in baselines.doubted]
    similar = similar_values(by_id.values(), sound_rules, stored)
    baselines.rows_in_doubt = {
        *with_rows_in_doubt(turnover, stored, origin.today),
        *with_values_in_doubt(similar, stored, origin.today),
    }
    for id in baselines.rows_in_doubt:
        if id in by_id and by_id[id].rows:
            by_id[id] = person_of(by_id[id].rows, baselines)
    for id, jobs in roster.jobs.items():
        person, own_link = by_id.get(id), stored.links.get(id)
        if (
            person
            and own_link
            and _has_lost_joined_rows(person, jobs, own_link, stored.people.get(id))
        ):
            by_id[id] = _held_for(person, JoinedRowsLost(person=id, account=own_link.account.id))
    for id, write in stored.unknown_writes.items():
        if not id.startswith(UNMATCHED):
            person = by_id.get(id) or Person(
                id=id, profile=write.account.profile, standing=Standing.INACTIVE, why="absent"
            )
            by_id[id] = _held_for(person, _unknown_outcome(person, write, rules.abilities.reads))

    people = People(
        by_id=by_id,
        without_id=without_id,
        links=stored.links,
        former_ids=baselines.former_ids,
        ignore=rules.policy.ignore,
        scope=scope,
        has_several_rosters=roster.has_several,
        all_decisions=stored.decisions,
    )
    for word in scope.only:
        if not people.named_without_id([word]):
            people.require(word, "--only")
    return Snapshot(
        origin=origin,
        roster=roster,
        people=people,
        rules=rules,
        stored=stored,
        training=training,
        baselines=baselines,
        turnover=turnover,
        similar_values=similar,
        evidence=Evidence(
            has_every_job=not scope.partial,
            completions_in_doubt=doubts_about_completions(
                stored, origin.today, has_receiver=rules.has_receiver
            ),
        ),
    )


def _held_for(person: Person, reason: HoldReason | None) -> Person:
    """Returns the person with `reason` recorded as the reason to leave their account unchanged.

    The person is returned as they are if `reason` is `None`, or if they already have such a reason.
    """
    if reason is None or person.problems:
        return person
    return replace(person, problems=(reason,))


def _absentee(id: str, link: Link, why: str, baselines: Baselines) -> Person:
    """Returns a `Person` for an HR id that has a linked account but no row on tonight's roster.

    They count as a leaver once `absence_grace_days` have passed. `why` says in words why they have
    no row, such as "not on the roster".
    """
    today = baselines.today
    grace_days = baselines.rules.policy.absence_grace_days
    since = link.absence_began(today) or today
    standing = Standing.DORMANT if (today - since).days < grace_days else Standing.INACTIVE
    # Someone whose account is closed has left, however recently their row went.
    counts_as = standing if link.account.active else Standing.INACTIVE
    _, baseline = baselines.tonight(id, link.account.profile, counts_as)
    return Person(
        id=id,
        profile=link.account.profile,
        standing=standing,
        why=f"{why} since {since}" if grace_days else why,
        baseline=baseline,
    )


def _has_lost_joined_rows(
    person: Person, jobs: int, link: Link, before: PersonBaseline | None
) -> bool:
    """Whether rows missing from a joined file may be why a person's account would close or reopen.

    A joined file is a second HR export, such as a list of jobs, that is joined to the roster by HR
    id. `jobs` is how many rows such files have for the person tonight, and `before` is what the
    last run stored, including that count. The answer is no if a human has confirmed the person's
    account.
    """
    jobs_expected = before.jobs if before else 0
    if not (jobs_expected or person.rows):
        jobs_expected = 1  # `include` may have left the person out for want of a joined row.
    if link.vouched or jobs >= jobs_expected:
        return False
    if link.account.active:
        return person.standing is Standing.INACTIVE or not person.rows
    left = before.left if before else None
    rehired = left is not None and any(job.start and job.start >= left for job in person.jobs)
    return person.standing is Standing.ACTIVE and not rehired


def _unknown_outcome(person: Person, write: Write, reads: Reads) -> HoldReason | None:
    """Returns the reason, if any, to leave a person unchanged because of an unconfirmed write.

    `write` is an earlier request for their account, of which it is not known whether it took
    effect. `reads` says how the platform's accounts can be read, if at all.
    """
    if write.verb is Verb.CREATE and reads is Reads.NOTHING:
        # Only sending the create again would tell, and that must not be done for a leaver.
        if person.standing is Standing.INACTIVE:
            return LeaverMayHaveAccount(person=person.id, email=write.account.profile.email)
        return None
    # A doubt about someone's progress must not keep a leaver's account open.
    if write.verb is Verb.REENROLL and person.standing is not Standing.ACTIVE:
        return None
    return unconfirmed(write, person.id)
