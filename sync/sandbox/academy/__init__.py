"""An imitation of Praesidium Academy."""

from sync.sandbox.academy.api import AcademyImitation
from sync.sandbox.academy.events import Publisher
from sync.sandbox.academy.users import Users
from sync.sandbox.protocol import Setup


def imitate(setup: Setup) -> AcademyImitation:
    assert setup.catalog
    users = Users(setup.catalog, setup.paths, setup.store, setup.conditions)
    for email in setup.other_clients:
        users.add_foreign(email)
    login = setup.keys["client_id"], setup.keys["client_secret"]
    return AcademyImitation(Publisher(users, *setup.receiver), login, setup.conditions, setup.clock)
