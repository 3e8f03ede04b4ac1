"""The work of `link`: recording a human's word that an account is a certain person's."""

from dataclasses import dataclass

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.steps.inputs import load_snapshot, read_inputs, require_reads
from sync.job.steps.open_session import open_session
from sync.model import Account, OtherClient, Person, Reads, Standing
from sync.model.problems.concerns.access import UnmanagedAccountOpen
from sync.model.problems.holds.accounts import EmailOfOtherClient
from sync.model.problems.holds.held import OtherAccount
from sync.open_items import life
from sync.planning.people import Scope
from sync.runtime import Runtime
from sync.state import exclusive
from sync.targets.protocol import RefusedError, RequestError, Target
from sync.text import quoted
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


def link(config: Config, id: str, reference: str, move: bool, runtime: Runtime) -> Linked:
    """Records that the account whose id or email is `reference` belongs to the HR id `id`.

    `move` allows taking the account from someone who has not left. Only the state is changed, and
    the next run brings the account up to date.
    """
    require_reads(config, "link")
    with exclusive(config.state):
        inputs = read_inputs(config, runtime)
        with open_session(config, inputs.catalog, runtime) as session:
            reconcile(session)
            people = load_snapshot(session.state, inputs, Scope()).people
            person, *others = people.require(id, "link")
            if others:
                raise InputError(f"link: several people have {quoted(id)}. Give the HR id.")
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
            session.state.links.store(person.id, account, runtime.clock.now(), vouched=True)
            let_go = former.account if former and former.account.id != account.id else None
            if let_go and let_go.active:
                concern = UnmanagedAccountOpen(
                    who=person.who, account=OtherAccount.of(let_go), was_theirs=True
                )
                session.state.open_items.put([life.opened(concern, inputs.read_at.date())])
    return Linked(
        person=person, account=account, taken_from=owner.id if owner else None, let_go=let_go
    )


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
