"""Following an administrator's role back to the row that gave it, so that it ends with the row."""

from collections.abc import Sequence
from dataclasses import replace

from sync.model import GrantedRole, Link, Row


def granted_role(
    before: GrantedRole | None, jobs: Sequence[Row], link: Link | None, *, jobs_are_certain: bool
) -> GrantedRole | None:
    """Returns the administrator's role that a person has, or still has, because of a roster row.

    `before` is what the last run stored, `jobs` are the person's rows that have not ended, and
    `link` has their account as it was last seen. A role is marked as ended only with
    `jobs_are_certain`, which says that none of the person's rows can be missing or misread.
    """
    giving = [job for job in jobs if job.profile.is_administrator]
    if giving:
        row = min(giving, key=lambda job: (job.profile.role, job.roster, job.profile.position))
        return GrantedRole(
            role=row.profile.role, roster=row.roster, position=row.profile.position, jobs=len(jobs)
        )
    if before is None or (link and link.account.profile.role != before.role):
        return None
    if jobs_are_certain and not _job_goes_on(before, jobs):
        return replace(before, ended=True)
    return before


def _job_goes_on(granted: GrantedRole, jobs: Sequence[Row]) -> bool:
    """Whether the row that gave a role may be among these jobs, with its role cell now blank."""
    if len(jobs) < granted.jobs:
        return False
    return any(
        job.roster == granted.roster and job.profile.position in (granted.position, "")
        for job in jobs
    )
