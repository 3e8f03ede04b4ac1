"""Which account each stored completion counts for."""

from sync.state.links import linked_account

# SQL for the linked account that a row of `completions` belongs to, or NULL if there is none.
# It ignores the event's own HR id and email, which may have passed to someone else by now.
OWNER = f"""coalesce(
    {linked_account("completions.account")},
    (SELECT account FROM links WHERE account = completions.owner),
    (SELECT account FROM links WHERE person = completions.person AND completions.owner IS NULL
        AND id_has_same_holder(
            coalesce(person_name, ''), person_last_name, person_email,
            links.first_name, links.last_name, links.email))
)"""
# SQL for the account that has taken the place of a completion's own, or NULL if none has.
_SUCCESSOR = f"""(
    SELECT successor FROM former_accounts WHERE account = completions.owner
    AND coalesce({linked_account("completions.account")}, account) = account
)"""
# SQL for the account that a row of `completions` counts for today, or NULL if there is none.
CURRENT_OWNER = f"coalesce({_SUCCESSOR}, {OWNER})"
