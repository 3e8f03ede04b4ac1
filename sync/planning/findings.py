"""What a plan has learnt on the way, for the state to keep once it is applied."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from sync.model import Change, Findings, Foreign, Observed, Problem, Reads, Standing
from sync.planning.census import Census
from sync.planning.matching import Match


def findings_of(
    census: Census,
    observed: Observed,
    matches: Mapping[str, Match | Problem],
    verdicts: Mapping[str, Change | Problem],
    claimed: Collection[str],
) -> Findings:
    """`claimed` are those whom a held row might be about, and who are therefore not absent."""
    # When everyone is listed every night, only news is worth storing.
    rotates = census.rules.abilities.reads is Reads.EACH
    stepping = {step.change.person for step in census.memory.steps if not step.one_off}
    confirmed, gone, accountless, absent, returned, reconsidered = [], [], {}, [], [], []
    for person in sorted(census.selected, key=lambda person: person.id):
        id, link, match = person.id, census.memory.links.get(person.id), matches.get(person.id)
        held = person.problem or isinstance(verdicts.get(id), Problem) or id in claimed
        if isinstance(match, Match) and not held:
            # With another client's credentials, every account would look like that.
            elsewhere = isinstance(observed.by_address.get(person.profile.address), Foreign)
            if link and observed.by_id.get(link.account.id, link) is None and not elsewhere:
                gone.append(link.account.id)
            if match.account is None:
                if person.standing is not Standing.ACTIVE and not (link and elsewhere):
                    accountless[id] = person.profile.address
            elif id not in verdicts and (
                rotates or not link or link.vouched or link.account != match.account
            ):
                confirmed.append(match.account)
        if id in stepping and not held:
            reconsidered.append(id)
        present = bool(person.rows) or id in claimed
        if link and present and link.absent_since:
            returned.append(id)
        elif link and not present and not link.absent_since:
            absent.append(id)
    return Findings(
        tuple(confirmed),
        tuple(gone),
        accountless,
        tuple(absent),
        tuple(returned),
        steps_ended=tuple(reconsidered),
    )
