"""Keeping people from being matched again with an account that a human has unlinked from them."""

from collections.abc import Mapping

from sync.model import HoldReason, Standing
from sync.model.problems.holds.accounts import AccountUnlinked
from sync.model.problems.holds.held import OtherAccount
from sync.planning.matching import NO_ACCOUNT, Match
from sync.planning.people import People


def without_unlinked_accounts(
    matches: Mapping[str, Match | HoldReason], people: People
) -> Mapping[str, Match | HoldReason]:
    """Returns the matches, by HR id, without any between a person and their unlinked account.

    Such an account was found because it has the person's email or id, so no other can be made for
    them. An active person is therefore held, and anyone else is matched with no account.
    """
    refused: dict[str, Match | HoldReason] = {}
    for id, decisions in people.decisions.items():
        match = matches.get(id)
        if isinstance(match, Match):
            found = OtherAccount.of(match.account) if match.account else None
            # A link that the state has now was made after the decision, and by a human.
            if not match.how_found:
                continue
        else:
            found = match.account_in_question if match else None
        for decision in decisions:
            if found and decision.account and decision.account.id == found.id:
                is_active = people.by_id[id].standing is Standing.ACTIVE
                hold = AccountUnlinked(account=found, decision=decision.number)
                refused[id] = hold if is_active else NO_ACCOUNT
    return {**matches, **refused} if refused else matches
