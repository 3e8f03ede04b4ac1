"""An imitation of Praesidium Academy."""

from sync.sandbox.academy.api import AcademyImitation
from sync.sandbox.academy.events import Publisher
from sync.sandbox.academy.users import Users
from sync.sandbox.protocol import Setup


def imitate(setup: Setup) -> AcademyImitation:
    """Returns an imitation of Academy with the setup's catalog, credentials and event receiver."""
    assert setup.catalog
    users = Users(
        catalog=setup.catalog, paths=setup.paths, store=setup.store, conditions=setup.conditions
    )
    for email in setup.other_clients:
        users.add_foreign(email)
    receiver_url, receiver_login = setup.receiver
    return AcademyImitation(
        publisher=Publisher(users=users, url=receiver_url, credentials=receiver_login),
        credentials=(setup.keys["client_id"], setup.keys["client_secret"]),
        conditions=setup.conditions,
        clock=setup.clock,
    )
