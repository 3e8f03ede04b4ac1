"""The work of `link`: recording a human's word that an account is a certain person's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.steps.deciding import operator
from sync.job.steps.holders import disown, pass_on
from sync.job.steps.inputs import load_snapshot, read_inputs, require_reads
from sync.job.steps.open_session import open_session
from sync.model import (
    Account,
    Cancellation,
    Catalog,
    Identity,
    OtherClient,
    Person,
    PersonBaseline,
    Reads,
    Standing,
)
from sync.model.problems.concerns.access import UnmanagedAccountOpen
from sync.model.problems.holds.accounts import EmailOfOtherClient
from sync.model.problems.holds.held import OtherAccount
from sync.open_items import life
from sync.planning.people import Scope
from sync.planning.same_rows import may_be_on_two_rosters
from sync.planning.snapshot import Snapshot
from sync.runtime import Runtime
from sync.same_person import Judgement, judge_without_ids
from sync.state import State, exclusive
from sync.targets.protocol import RefusedError, RequestError, Target
from sync.text import quoted
from sync.training.holders import is_about
from sync.wording import printed, wording_of


@dataclass(frozen=True)
class Linked:
    """The result of recording that an account is a person's, with what that record replaced."""

    person: Person
    account: Account
    taken_from: str | None
    """The HR id of another person to whom the account was linked until now."""
    let_go: Account | None
    """Another account to which the person was linked until now."""
    completed: Mapping[str, date]
    """The day on which the account last completed each course or path, by the content's name."""


@dataclass(frozen=True)
class Merged:
    """The result of recording that two people on different rosters are one person."""

    person: Person
    other: Person


def link(config: Config, id: str, reference: str, move: bool, runtime: Runtime) -> Linked | Merged:
    """Records that the account whose id or email is `reference` belongs to the HR id `id`.

    `move` allows taking the account from someone who has not left. Only the state is changed, and
    the next run brings the account up to date. If `reference` is an email that the person shares
    with someone of a like name on another roster, the two are recorded as one person instead.
    """
    require_reads(config, "link")
    with exclusive(config.state):
        inputs = read_inputs(config, runtime)
        with open_session(config, inputs.catalog, runtime) as session:
            reconcile(session)
            snapshot = load_snapshot(session.state, inputs, Scope())
            people = snapshot.people
            person, *others = people.require(id, "link")
            if others:
                raise InputError(f"link: several people have {quoted(id)}. Give the HR id.")
            if not move and (double := _on_other_roster(person, reference, snapshot)):
                session.state.bind(session.platform)
                _merge(session.state, person, double, snapshot)
                return Merged(person=person, other=double)
            account = _find_account(session.target, reference)
            owner = people.by_id.get(people.owners.get(account.id, ""))
            if owner is person:
                owner = None
            owner_is_present = owner and owner.rows and owner.standing is not Standing.INACTIVE
            if owner_is_present and not move:
                raise InputError(
                    f"link: that account belongs to {owner}, who is still on the roster. If it "
                    f"and its training are really those of {person}, add --move."
                )
            former = people.links.get(person.id)
            session.state.bind(session.platform)
            with session.state.database.transaction():
                session.state.completions.tie()
                if former and former.account.id != account.id:
                    session.state.completions.keep_past(former.account.id)
                if owner:
                    session.state.completions.keep_past(account.id)
                if owner and move and (owner_is_present or _are_different(owner, person)):
                    session.state.completions.keep_with(owner, account.id)
                    disown(session.state, owner.id, account.id, snapshot.today)
                elif owner and not former:
                    _carry_over_requirements(session.state, owner, person, snapshot)
                _bring_decisions_along(session.state, person, account, snapshot.today)
                session.state.links.store(person.id, account, runtime.clock.now(), vouched=True)
                session.state.identities.keep([Identity.of(person.id, person.profile)])
                completed = _completed(session.state, account, inputs.catalog)
                session.state.completions.follow(person, account.id)
            let_go = former.account if former and former.account.id != account.id else None
            if let_go and let_go.active:
                concern = UnmanagedAccountOpen(
                    who=person.who, account=OtherAccount.of(let_go), was_theirs=True
                )
                session.state.open_items.put([life.opened(concern, inputs.read_at.date())])
    return Linked(
        person=person,
        account=account,
        taken_from=owner.id if owner else None,
        let_go=let_go,
        completed=completed,
    )


def _completed(state: State, account: Account, catalog: Catalog) -> dict[str, date]:
    """Returns the day on which a linked account last completed each content, by its name."""
    names = catalog.content_names
    return {names.get(key, key): at.date() for key, at in state.completions.of(account.id)}


def _bring_decisions_along(state: State, person: Person, account: Account, today: date) -> None:
    """Gives a person the decisions about the owner of an account that is about to be theirs.

    Any decision that the account is not this person's is cancelled, as a human now says that it is.
    """
    identity = Identity.of(person.id, person.profile, account.id)
    for decision in state.decisions.all(today):
        unlinks_it = decision.account and decision.account.id == account.id
        if decision.person and decision.person.account == account.id:
            pass_on(state, decision, identity)
        elif unlinks_it and not decision.cancelled and is_about(decision, identity):
            cancellation = Cancellation(day=today, author=operator())
            state.decisions.update(replace(decision, cancelled=cancellation))


def _are_different(one: Person, other: Person) -> bool:
    return judge_without_ids(one.profile, other.profile) is Judgement.DIFFERENT


def _carry_over_requirements(state: State, old: Person, new: Person, snapshot: Snapshot) -> None:
    """Stores what was required of someone under their `old` HR id for their `new` one.

    Otherwise a new id would start their deadlines afresh.
    """
    if baseline := snapshot.stored.people.get(old.id):
        state.baselines.keep(None, {new.id: baseline}, state.runs.last_number())


def _on_other_roster(person: Person, reference: str, snapshot: Snapshot) -> Person | None:
    """Returns whoever on another roster may be this same person, if `reference` names them.

    `reference` has to be the email that the two share, or the id of the other's account.
    """
    people, email = snapshot.people, person.profile.address
    doubles = [
        other
        for other in people.named([email])
        if other.rows
        and other.standing is not Standing.INACTIVE
        and may_be_on_two_rosters(person, other)
    ]
    if len(doubles) != 1:
        return None
    [double] = doubles
    if not {person.id, double.id}.isdisjoint(snapshot.rules.policy.never_merge):
        return None
    is_named = reference.lower() == email or people.owners.get(reference) == double.id
    return double if is_named else None


def _merge(state: State, one: Person, other: Person, snapshot: Snapshot) -> None:
    """Stores two people's HR ids as merged, just as a run does for rows of one name and email."""
    links, stored = snapshot.people.links, snapshot.stored.people
    if other.id in links and one.id not in links:
        one, other = other, one
    before = stored.get(one.id, PersonBaseline())
    merged = dict(before.merged) | {other.id: other.profile.address}
    changed: dict[str, PersonBaseline | None] = {
        one.id: replace(before, merged=tuple(sorted(merged.items())))
    }
    # An id without a record of its own inherits the deadlines of the id that has the account.
    if one.id in links and other.id not in links:
        changed[other.id] = None
    state.baselines.keep(None, changed, state.runs.last_number())


def _find_account(target: Target, reference: str) -> Account:
    """Reads the account whose id or email is `reference`, or raises an error that says why not."""
    looks_like_email = "@" in reference
    try:
        found = target.find(reference) if looks_like_email else None
        # Where accounts are listed, an id may look like an email, and trying it costs nothing.
        if found is None and (not looks_like_email or target.abilities.reads is Reads.LIST):
            found = target.read(reference)
    except RefusedError as error:
        raise InputError(f"link: {quoted(reference)}: {error} Check the id or email.") from None
    except RequestError as error:
        raise PlatformError(f"link: the account could not be read: {error} Try again.") from None
    if isinstance(found, OtherClient):
        wording = wording_of(EmailOfOtherClient(email=reference))
        raise InputError(f"link: {wording.message} {printed(wording.fix)}")
    if found is None:
        raise InputError(f"link: there is no account {quoted(reference)}. Check the id or email.")
    return found
