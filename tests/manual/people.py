"""The staff of the organisation in the manual's examples."""

from tests.world import person


def employee(id, name, position, supervisor="sue.north@example.org", **fields):
    return person(id, name, position=position, **fields) | {"Supervisor Email": supervisor}


SUE = employee(101, "Sue North", "Director", supervisor="")
ANN = employee(102, "Ann Lee", "Lifeguard", location="Lakeview")
BO = employee(103, "Bo Park", "Coach")
CY = employee(104, "Cy Diaz", "Lifeguard", location="Lakeview")
DI = employee(105, "Di Fox", "Volunteer")
STAFF = (SUE, ANN, BO, CY, DI)


def go_live(world, *rows):
    """Runs the first night, after which everyone has 30 days to take Abuse Basics."""
    world.one_rule(due_in="30 days", renew_every="12 months")
    world.run(*(rows or STAFF))
