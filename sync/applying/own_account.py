"""Recognising the account that a request to create one has made, or would have made."""

from sync.model import Profile
from sync.same_person import Judgement, judge_without_ids


def is_account_made_from(sent: Profile, found: Profile) -> bool:
    """Whether an account that was found by email is the one that a create request made.

    `sent` is the profile in the request, and `found` is the account's. The HR ids must agree or, if
    the request had none, the names.
    """
    if sent.external_id:
        return sent.external_id == found.external_id
    return judge_without_ids(sent, found) is Judgement.SAME


def create_may_take_over(sent: Profile, holder: Profile) -> bool:
    """Whether an existing account may be used for a person, in place of creating a new one.

    The request to create the profile `sent` was refused, because the account `holder` has its
    email. That account is the same person's if it has the same HR id or, where either has no id,
    the same name.
    """
    made_by_hand = not holder.external_id and judge_without_ids(sent, holder) is Judgement.SAME
    return made_by_hand or is_account_made_from(sent, holder)
