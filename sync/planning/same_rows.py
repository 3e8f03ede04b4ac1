"""Finding the rows of different rosters that are one person's, although their ids differ."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from sync.config import Policy
from sync.model import Person, PersonBaseline, Row
from sync.names import have_same_name, name_key
from sync.planning.standing import is_a_leavers
from sync.same_person import Judgement, id_may_have_same_holder, judge_without_ids


def ids_to_merge(
    rows: Mapping[str, Sequence[Row]],
    earlier: Mapping[str, PersonBaseline],
    policy: Policy,
    today: date,
) -> dict[str, str]:
    """Finds people who are on several rosters under different HR ids, and says which id to keep.

    The result maps each id that is merged away to the id that is kept, which is the person's first
    one in `rows`. `rows` has each id's rows, in the order of the rosters. `earlier` is what the
    last run stored about each id, including its merges.
    """
    current: dict[str, Row] = {}
    for id, own_rows in rows.items():
        jobs = [row for row in own_rows if not is_a_leavers(row, policy, today)]
        if jobs and id not in policy.never_merge:
            current[id] = jobs[0]
    order = {id: place for place, id in enumerate(current)}
    merged_into: dict[str, str] = {}

    def kept_id(id: str) -> str:
        while id in merged_into:
            id = merged_into[id]
        return id

    for pair in (*_alike_tonight(current), *_merged_before(current, earlier)):
        first, second = sorted(map(kept_id, pair), key=lambda id: order[id])
        if first != second:
            merged_into[second] = first
    return {id: kept_id(id) for id in merged_into}


def may_be_on_two_rosters(one: Person, other: Person) -> bool:
    """Whether two people who share an email may be one person, whom two rosters name differently.

    Alexander on the staff roster and Alex among the volunteers are an example.
    """
    rosters = {job.roster for job in one.jobs}
    return (
        rosters.isdisjoint(job.roster for job in other.jobs)
        and one.profile.address == other.profile.address
        and judge_without_ids(one.profile, other.profile) is Judgement.UNSURE
    )


def _alike_tonight(current: Mapping[str, Row]) -> Iterator[tuple[str, str]]:
    """Yields the pairs of ids on different rosters whose rows have the same email and name."""
    ids_by_key = defaultdict(list)
    for id, row in current.items():
        ids_by_key[row.profile.address, name_key(row.profile)].append(id)
    for ids in ids_by_key.values():
        # Two ids within one roster are HR's own word that there may be two people.
        if len(ids) > 1 and len({current[id].roster for id in ids}) == len(ids):
            for other in ids[1:]:
                judgement = judge_without_ids(current[ids[0]].profile, current[other].profile)
                if judgement is Judgement.SAME:
                    yield ids[0], other


def _merged_before(
    current: Mapping[str, Row], earlier: Mapping[str, PersonBaseline]
) -> Iterator[tuple[str, str]]:
    """Yields the pairs of HR ids that the last run merged, and that still seem to be one person's.

    `current` has a row of tonight's for each id, and `earlier` what the last run stored about it.
    """
    for id, baseline in earlier.items():
        for other_id, email_before in baseline.merged:
            row, other = current.get(id), current.get(other_id)
            if not (row and other) or row.roster == other.roster:
                continue
            # The kept row's last name and email may change freely, but not the other's email.
            has_new_email = other.profile.address not in (email_before, "")
            # A row that is back after a time away, in the same name, is not parted by its email.
            if has_new_email and other.roster not in baseline.rosters:
                has_new_email = not have_same_name(other.profile, row.profile)
            if not has_new_email and id_may_have_same_holder(other.profile, row.profile):
                yield id, other_id
