"""Puts any of the supported platforms behind a test's world."""

from dataclasses import dataclass

from tests.world import SECRET

ACADEMY_KEYS = dict.fromkeys(("client_id", "client_secret", "catalog", "client"))
TARGETS = {
    "academy": {},
    "nextthought": {"username": "sync", "password": SECRET, "external_type": "employee_id"},
    "intrepid": {"api_key": SECRET},
    "kaspersky": {"token": SECRET},
    "kaspersky with leavers": {"token": SECRET, "leaver_group": "leavers"},
}


@dataclass(frozen=True)
class Account:
    uuid: str
    name: str
    email: str
    training: frozenset
    has_access: bool
    id: str = ""


def _academy(record):
    user = record["principal"]
    training = frozenset(each["sku"] for each in record["training"].values())
    name, active = (
        f"{user['first_name']} {user['last_name']}",
        record["system"]["status"] == "active",
    )
    return Account(user["UUID"], name, user["email"], training, active)


def _nextthought(record):
    training = frozenset(id.rpartition("-")[2] for id in record["training"])
    return Account(
        record["username"], record["realname"], record["email"], training, bool(training)
    )


def _intrepid(record):
    name = f"{record['firstName']} {record['lastName']}"
    return Account(
        record["id"], name, record["email"], frozenset(record["training"]), record["enabled"]
    )


def _kaspersky(record):
    group = record["group"]
    return Account(
        record["id"], record["fullName"], record["email"], frozenset([group]), group != "leavers"
    )


def move_to(world, platform):
    kind = platform.split()[0]
    if kind != "academy":
        world.configure(target={"type": kind} | ACADEMY_KEYS | TARGETS[platform])
    aquatics = {"name": "aquatics", "when": {"program_type": "aquatics"}, "content": "WATER"}
    world.configure(
        learning_paths=None, assignments=[aquatics, {"name": "all", "content": "BASICS"}]
    )
    world.seen = {
        "academy": _academy,
        "nextthought": _nextthought,
        "intrepid": _intrepid,
        "kaspersky": _kaspersky,
    }[kind]
    world.platform = platform
    world.restart_sandbox()
    return world


def edit(world, who, /, **values):
    """Changes an account as an administrator would by hand, on any platform but Academy."""
    store, id = world.sandbox.imitation.store, world.account(who).uuid
    store.put(id, store.records[id] | values)


def bodies(world):
    """Returns a list that collects the JSON body of each later write to the platform."""
    sent, imitation = [], world.sandbox.imitation
    world.sandbox.script = lambda call: (
        sent.append(call.json()) if imitation.is_write(call) else None
    )
    return sent
