"""What a plan has learnt on the way, for the state to keep once it is applied."""

from __future__ import annotations

from collections.abc import Mapping

from sync.model import Change, Findings, Observed, Problem, Reads, Standing
from sync.planning.census import Census
from sync.planning.matching import Match


def findings_of(
    census: Census,
    observed: Observed,
    matches: Mapping[str, Match | Problem],
    verdicts: Mapping[str, Change | Problem],
) -> Findings:
    links = census.memory.links
    rotates = census.rules.abilities.reads is Reads.EACH
    stepping = {step.change.person for step in census.memory.steps if not step.one_off}
    ended = []
    confirmed, gone, accountless, absent, returned = [], [], {}, [], []
    for person in sorted(census.selected, key=lambda person: person.id):
        link, match = links.get(person.id), matches.get(person.id)
        if isinstance(match, Match):
            if link and observed.by_id.get(link.account.id, link) is None:
                gone.append(link.account.id)
            if match.account and person.id not in verdicts:
                # When everyone is listed every night, only news is worth storing.
                if rotates or not link or link.vouched or link.account != match.account:
                    confirmed.append(match.account)
            elif not match.account and person.standing is not Standing.ACTIVE:
                accountless[person.id] = person.profile.address
        held = person.problem or isinstance(verdicts.get(person.id), Problem)
        if person.id in stepping and not held:
            ended.append(person.id)
        if link and person.rows and link.absent_since:
            returned.append(person.id)
        elif link and not person.rows and not link.absent_since:
            absent.append(person.id)
    return Findings(
        tuple(confirmed),
        tuple(gone),
        accountless,
        tuple(absent),
        tuple(returned),
        steps_ended=tuple(ended),
    )
