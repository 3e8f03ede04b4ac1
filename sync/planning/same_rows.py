"""Which rows of different rosters are one person's, although their ids differ."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from sync.config import Policy
from sync.model import PersonBaseline, Row, Standing
from sync.planning.standing import standing_of
from sync.same_person import may_stand_for


def ids_to_merge(
    rows: Mapping[str, Sequence[Row]],
    earlier: Mapping[str, PersonBaseline],
    policy: Policy,
    today: date,
) -> dict[str, str]:
    """For each id that goes under another, that other. `rows` are in the rosters' order."""
    here = {}
    for id, group in rows.items():
        jobs = (row for row in group if standing_of(row, policy, today)[0] is not Standing.INACTIVE)
        if id not in policy.never_merge and (row := next(jobs, None)):
            here[id] = row
    order, leads = {id: place for place, id in enumerate(here)}, dict[str, str]()

    def lead(id: str) -> str:
        while id in leads:
            id = leads[id]
        return id

    for pair in (*_by_email_and_name(here), *_as_before(here, earlier)):
        first, second = sorted(map(lead, pair), key=order.__getitem__)
        if first != second:
            leads[second] = first
    return {id: lead(id) for id in leads}


def _by_email_and_name(here: Mapping[str, Row]) -> Iterator[tuple[str, str]]:
    sharing = defaultdict(list)
    for id, row in here.items():
        sharing[row.profile.address].append(id)
    sharing.pop("", None)
    for ids in (each for each in sharing.values() if len(each) > 1):
        for name in {here[id].profile.name_key for id in ids}:
            first, *others = alike = [id for id in ids if here[id].profile.name_key == name]
            # Two ids within one roster are HR's own word that there may be two people.
            if any(name) and len({here[id].roster for id in alike}) == len(alike):
                yield from ((first, other) for other in others)


def _as_before(
    here: Mapping[str, Row], earlier: Mapping[str, PersonBaseline]
) -> Iterator[tuple[str, str]]:
    """A new name or email on the first roster parts nobody. A new email on the other does."""
    for id, baseline in earlier.items():
        for other, address in baseline.merged if id in here else ():
            if (row := here.get(other)) and row.roster != here[id].roster:
                names = row.profile.first_name, here[id].profile.first_name
                if row.profile.address in (address, "") and (
                    not all(names) or may_stand_for(*names)
                ):
                    yield id, other
