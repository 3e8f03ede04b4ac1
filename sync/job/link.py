"""`link`: a human says whose account this is."""

from dataclasses import dataclass

from sync.applying.reconcile import reconcile
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.steps.inputs import load_snapshot, read_inputs, require_reads
from sync.job.steps.open_session import open_session
from sync.model import Account, OtherClient, Person, Reads, Standing
from sync.model.problems.holds.accounts import EmailOfOtherClient
from sync.planning.people import Scope
from sync.runtime import Runtime
from sync.state import exclusive
from sync.targets.protocol import RefusedError, RequestError, Target
from sync.text import quoted
from sync.wording import printed, wording_of


@dataclass(frozen=True)
class Linked:
    person: Person
    account: Account
    taken_from: str | None
    """The id that the account was mapped to."""
    let_go: Account | None
    """The account that the person was mapped to."""


def link(config: Config, id: str, reference: str, move: bool, runtime: Runtime) -> Linked:
    """Changes only the state. The next run brings the account up to date."""
    require_reads(config, "link")
    with exclusive(config.state):
        inputs = read_inputs(config, runtime)
        with open_session(config, inputs.catalog, runtime) as session:
            reconcile(session)
            people = load_snapshot(session.state, inputs, Scope()).people
            person, *others = people.require(id, "link")
            if others:
                raise InputError(f"link: several people have {quoted(id)}. Give the HR id.")
            account = _account(session.target, reference)
            owner = people.by_id.get(people.owners.get(account.id, ""))
            owner = None if owner is person else owner
            if owner and owner.rows and owner.standing is not Standing.INACTIVE and not move:
                raise InputError(
                    f"link: that account belongs to {owner}, who is still on the roster. If it "
                    f"and its training are really those of {person}, add --move."
                )
            former = people.links.get(person.id)
            session.state.bind(session.platform)
            session.state.links.store(person.id, account, runtime.clock.now(), vouched=True)
    let_go = former.account if former and former.account.id != account.id else None
    return Linked(person, account, owner.id if owner else None, let_go)


def _account(target: Target, reference: str) -> Account:
    try:
        found = target.find(reference) if "@" in reference else None
        # Where accounts are listed, an id may look like an email, and trying it costs nothing.
        if found is None and ("@" not in reference or target.abilities.reads is Reads.LIST):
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
