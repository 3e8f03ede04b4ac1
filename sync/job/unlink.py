"""The work of `unlink`: recording a human's word that an account is not a certain person's."""

from dataclasses import replace
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.deciding import deciding, note_of, operator
from sync.job.steps.holders import decisions_by_id, disown
from sync.job.steps.inputs import require_reads
from sync.job.steps.who import find_person
from sync.model import Decision, DecisionKind, Identity, Person, Standing
from sync.model.problems.concerns.access import UnmanagedAccountOpen
from sync.model.problems.holds.held import OtherAccount
from sync.open_items import life
from sync.runtime import Runtime
from sync.same_person import is_same_identity
from sync.state import State


def unlink(config: Config, who: str, runtime: Runtime, *, note: str) -> Decision:
    """Takes the linked account away from the person with the HR id or email `who`.

    The completions that were made on the account stay with it. Those that were imported under the
    person's HR id, or made on their earlier accounts, wait for their next account.
    """
    require_reads(config, "unlink")
    today = runtime.now(config.timezone).date()
    with deciding(config, "unlink", today) as state:
        person = find_person(state, who, "unlink")
        link = state.links.of(person.id)
        if link is None:
            raise InputError(f"unlink: no account is linked to {person}, so nothing is changed.")
        if any(entry.person == person.id for entry in state.journal.unknown()):
            raise InputError(
                f"unlink: it is not known whether the last write for {person} arrived. Let a run "
                "find that out, or settle it with `roster-sync done`, and then unlink."
            )
        account = link.account
        person = replace(person, account="")
        state.completions.tie()
        state.completions.keep_past(account.id)
        state.completions.keep_with(_as_person(person), account.id)
        state.links.unlink(account.id)
        state.identities.keep([person])
        state.steps.drop(person.id)
        disown(state, person.id, account.id, today)
        _drop_inherited_deadlines(state, person, account.id, today)
        if account.active:
            concern = UnmanagedAccountOpen(
                who=person.who, account=OtherAccount.of(account), was_theirs=True, unlinked=True
            )
            state.open_items.put([life.opened(concern, today)])
        state.timeline.record(today)
        state.periods.record(today)
        return state.decisions.add(
            Decision(
                kind=DecisionKind.UNLINK,
                author=operator(),
                day=today,
                note=note_of(note),
                known_as=(person,),
                link=link,
            )
        )


def _drop_inherited_deadlines(state: State, person: Identity, account: str, today: date) -> None:
    """Counts a newcomer's deadlines from their own first day, if the account was somebody else's.

    `link` took them for the account's earlier owner, and so gave them that person's deadlines.
    """
    periods = state.periods.between(date.min, today, about={person.id, account})
    own = [each for each in periods if each.identity.id == person.id]
    first_day = own[0].first_day if own else today
    earlier_owners = [
        each.identity
        for each in periods
        if each.past.account == account and each.first_day < first_day
    ]
    baseline = state.baselines.people().get(person.id)
    if baseline is None or all(is_same_identity(person, each) for each in earlier_owners):
        return
    required = tuple(
        replace(item, since=first_day, first_since=None) if item.since < first_day else item
        for item in baseline.required
    )
    spells = tuple(
        replace(spell, first_day=max(spell.first_day, first_day))
        for spell in baseline.spells
        if spell.last_day is None or spell.last_day >= first_day
    )
    changed = {person.id: replace(baseline, required=required, spells=spells)}
    state.baselines.keep(None, changed, state.runs.last_number())


def link_again(state: State, decision: Decision, today: date) -> bool:
    """Restores the link that an `unlink` decision removed, and returns whether that was safe.

    It is not safe if the person has been given another account since, the account has been given
    to somebody else, or the person's HR id has.
    """
    link, person = decision.link, decision.person
    assert link
    assert person
    is_still_their_id = person.id in decisions_by_id(state, [decision])
    if state.links.of(person.id) or state.links.owner(link.account.id) or not is_still_their_id:
        return False
    state.links.restore(person.id, link)
    state.completions.follow(_as_person(person), link.account.id)
    state.completions.tie()
    state.open_items.remove(
        item
        for item in state.open_items.all().values()
        if isinstance(item.problem, UnmanagedAccountOpen)
        and item.problem.account.id == link.account.id
    )
    state.timeline.record(today)
    state.periods.record(today)
    return True


def _as_person(identity: Identity) -> Person:
    return Person(id=identity.id, profile=identity.profile, standing=Standing.ACTIVE, why="")
