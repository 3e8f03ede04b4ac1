"""`plan` says only once that no rule matches someone."""

import pytest

from tests.world import person


@pytest.mark.parametrize("flags", [[], ["--full"]])
@pytest.mark.parametrize("first_plan", [True, False])
def test_plan_says_once_that_no_rule_matches_someone(world, first_plan, flags):
    world.one_rule(unless={"position": "Cook"})
    if not first_plan:
        world.run(person(2))
    world.roster(person(1, "Ann Lee", position="Cook"), person(2))
    output = " ".join(world.cli("plan", *flags).output.split())
    assert output.count("no assignment rule") + output.count("No assignment rule") == 1
