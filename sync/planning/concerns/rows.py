"""People with several rows, which may not mean what they are taken to."""

from collections.abc import Iterator

from sync.model import Concern, ConcernKind, Person, Row, Standing, Status
from sync.planning.concerns.wording import about, for_a_week
from sync.planning.snapshot import Snapshot
from sync.text import command, listed

_IF_TWO = (
    "If they are two people, such as a father and son, add the second id to policy.never_merge, "
    "and have them given an email of their own."
)


def concerns_about_rows(snapshot: Snapshot) -> Iterator[Concern]:
    for id, former in snapshot.baselines.former_ids.items():
        yield from _parted(snapshot.people.get(id), snapshot.people.get(former), snapshot)
    for person in snapshot.selected:
        if len(person.rows) > 1 and person.standing is not Standing.INACTIVE:
            yield from _merged(person, snapshot)
            if not person.problem and _has_a_history(person, snapshot):
                yield about(
                    person,
                    ConcernKind.JOB_HISTORY,
                    "stays active by one row, although another says that they have left.",
                    "If the rows are a job's history, map `effective_date` under the roster's "
                    "`columns`, and the latest counts.",
                )


def _merged(person: Person, snapshot: Snapshot) -> Iterator[Concern]:
    stored = snapshot.stored.people
    told = {
        id
        for each in person.ids
        if (before := stored.get(each)) and before.merged
        for id in (each, *dict(before.merged))
    }
    if len(person.ids) > 1 and not person.ids <= told:
        others = sorted(person.ids - {person.id})
        links, fix = snapshot.stored.links, _IF_TWO
        for other, link in ((id, links[id]) for id in others if id in links):
            if person.id in links:
                fix += (
                    f" Id {other} had an account too, which is closed: load its completions again."
                )
            else:
                fix += f" Then give it back: `{command('link', other, link.account.id, '--move')}`."
        concern = about(
            person,
            ConcernKind.MERGED,
            f"and id {listed(others)} share a name and email, so get one account ({person.place}).",
            fix,
            others,
        )
        yield for_a_week(concern, snapshot.today)


def _parted(person: Person | None, former: Person | None, snapshot: Snapshot) -> Iterator[Concern]:
    if not (person and former and person.rows and former.rows and snapshot.everyone):
        return
    if Standing.INACTIVE not in (person.standing, former.standing):
        message = f"no longer shares an email with {former}, so gets an account of their own."
        fix = "If they are still one person, have both rosters use one email."
        yield for_a_week(
            about(person, ConcernKind.MERGED, message, fix, ["parted"]), snapshot.today
        )


def _has_a_history(person: Person, snapshot: Snapshot) -> bool:
    def follows(ended: Row, job: Row) -> bool:
        if ended.roster != job.roster or ended.status is not Status.INACTIVE:
            return False
        same_job = ended.profile == job.profile
        later = bool(ended.start and job.start and ended.start > job.start)
        return job.roster in snapshot.roster.undated or (same_job and later)

    return any(follows(row, job) for row in person.rows for job in person.jobs if row is not job)
