from dataclasses import fields, replace

import pytest

from sync.model import Profile

FULL = Profile(
    "Ann", "Lee", "ann@example.org", "1", ("a",), "Learner", "Cook", "Camp", (("x", "1"),)
)


@pytest.mark.parametrize("name", [each.name for each in fields(Profile)])
def test_a_profile_is_met_unless_a_field_that_it_states_differs(name):
    whole = FULL if name == "extras" else replace(FULL, extras=())
    lacking = replace(whole, **{name: getattr(Profile(), name)})
    assert (whole.is_met_by(lacking), lacking.is_met_by(whole)) == (False, True)
