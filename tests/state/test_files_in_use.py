"""Windows denies access to a file for a moment while another process reads or deletes it.

Other systems never do, so these tests make the file system give Windows' answer.
"""

import errno
import itertools
from pathlib import Path

import pytest

from sync.model import Completion
from sync.state.completion_count import count_file
from sync.state.waiting_events import Arrival, leave_waiting
from tests.world import person


@pytest.fixture
def deny(monkeypatch):
    """Returns a function that makes a method of `Path` fail for the files that match a pattern."""

    def deny(method, pattern, times):
        real, calls = getattr(Path, method), itertools.count()

        def denying(path, *arguments, **options):
            if path.match(pattern) and next(calls) < times:
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, method, denying)

    return deny


@pytest.fixture(autouse=True)
def _a_completion_is_waiting(world):
    world.one_rule()
    world.run(person(1))
    account, now = world.account(1), world.clock.now()
    event = Completion(
        account=account.uuid, external_id="1", email=account.email, content="BASICS", at=int(now)
    )
    leave_waiting(world.state_file, [Arrival(event=event, received_at=now)])


@pytest.mark.parametrize("method", ["stat", "read_bytes"])
def test_a_run_waits_for_an_event_whose_file_is_in_use(world, deny, method):
    deny(method, "state.db.waiting/*.json", times=3)
    assert world.cli("run").exit_code == 0
    assert world.statuses() == {"1": "complete"}


def test_a_file_that_stays_denied_stops_the_run_with_advice(world, deny):
    deny("read_bytes", "state.db.waiting/*.json", times=float("inf"))
    result = world.cli("run")
    assert (result.exit_code, "Check the permissions" in result.stderr) == (2, True)


def test_the_count_of_completions_is_written_although_its_file_is_in_use(world, deny):
    deny("replace", ".state.db.count.*", times=3)
    world.run()
    assert count_file(world.state_file).read_text(encoding="utf-8") == "1\n"


def test_lost_completions_are_noticed_although_the_file_of_their_count_is_in_use(world, deny):
    backup = world.folder / "backup.db"
    backup.write_bytes(world.state_file.read_bytes())
    world.run()
    backup.replace(world.state_file)
    deny("read_bytes", "state.db.count", times=10)
    assert "lost_state" in {concern.kind for concern in world.run().concerns}
