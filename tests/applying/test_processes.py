"""The real process: killed, interrupted, doubled and out of disk."""

import signal
import sys
import threading
from itertools import count

import pytest

from sync.sandbox import Fault
from tests.world import person, staff

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")


def at_request(world, number, act, fault=None, only_writes=False):
    """Starts `run`, and calls `act` with its process when the sandbox gets that request."""
    numbers, started = count(1), threading.Event()

    def script(call):
        if (world.academy.is_write(call) or not only_writes) and next(numbers) == number:
            started.wait()
            act(process)
            return fault
        return None

    world.sandbox.script = script
    process = world.spawn("run")
    started.set()
    return process


def finish(process):
    stdout, stderr = process.communicate(timeout=60)
    assert "Traceback" not in stderr
    return process.returncode, stdout, stderr


@pytest.mark.parametrize("fault", [None, Fault.ERROR_BEFORE], ids=["carried out", "lost"])
@pytest.mark.parametrize("write", [2, 1, 3, 4, 5])
def test_a_run_killed_at_any_write_loses_nothing(real_world, write, fault):
    world = real_world
    world.configure(target={"concurrency": 1}, policy={"unassigned_content": "remove"})
    world.run(person(1), person(2), person(3, program_type="Aquatics"))
    world.roster(person(2, program_type="Aquatics"), person(3, program_type="Sports"), person(4))
    process = at_request(world, write, lambda process: process.kill(), fault, only_writes=True)
    assert finish(process)[0] == -signal.SIGKILL
    assert world.run().exit_code == 0
    assert sorted((each.id, each.active, sorted(each.training)) for each in world.accounts) == [
        ("1", False, ["BASICS"]),
        ("2", True, ["BASICS", "LOCKER", "PATH", "WATER"]),
        ("3", True, ["BASICS"]),
        ("4", True, ["BASICS"]),
    ]
    assert world.academy.ignored == 0


@pytest.mark.parametrize("request_number", [1, 9, 30])
def test_a_run_killed_while_many_workers_are_busy_loses_nothing(real_world, request_number):
    real_world.roster(*staff(20))
    process = at_request(real_world, request_number, lambda process: process.kill())
    assert finish(process)[0] == -signal.SIGKILL
    assert real_world.run().exit_code == 0
    assert [each.training for each in real_world.accounts] == [{"BASICS"}] * 20
    assert real_world.academy.ignored == 0


@pytest.mark.parametrize(
    ("tonight", "active"),
    [([], False), ([person(1, email="new@example.org")], True)],
    ids=["left", "moved"],
)
def test_an_account_whose_create_was_never_answered_is_managed_anyway(real_world, tonight, active):
    world = real_world
    world.roster(person(1))
    finish(at_request(world, 1, lambda process: process.kill(), only_writes=True))
    files = [path for path in world.folder.glob("state.db*") if not path.name.endswith("lock")]
    assert {path.stat().st_mode & 0o777 for path in files} == {0o600}
    preview = world.plan(person(2), *tonight)
    outcome = world.run()
    assert preview.changes == outcome.plan.changes
    assert (len(world.accounts), world.account(1).active) == (2, active)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_run_that_gets_a_signal_finishes_the_writes_in_flight_and_reports(real_world, number):
    world = real_world
    world.conditions.latency = 0.05
    world.roster(*staff(30))
    process = at_request(world, 5, lambda process: process.send_signal(number), only_writes=True)
    code, stdout, stderr = finish(process)
    made = len(world.accounts)
    assert (code, "Interrupted" in stderr) == (130, True)
    assert 5 <= made < 30
    assert f"{made} created" in stdout
    assert f"{30 - made} not finished" in stdout
    world.conditions.latency = 0
    assert world.run().totals.create == 30 - made


def test_a_concurrent_run_exits_5_and_a_killed_run_leaves_no_lock(real_world):
    world, reached = real_world, threading.Event()
    world.roster(person(1))
    first = at_request(world, 2, lambda process: reached.set(), Fault.HANG_BEFORE)
    assert reached.wait(60)
    second = world.cli("run")
    assert (second.exit_code, "another run" in second.stderr) == (5, True)
    first.kill()
    finish(first)
    assert world.cli("run").exit_code == 0


def test_on_a_full_disk_no_write_goes_out_that_is_not_journalled(real_world):
    import resource

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    world = real_world
    world.run(person(99))
    world.roster(person(99), *staff(40))
    code, _, stderr = finish(world.spawn("run", preexec_fn=fill_the_disk))
    assert (code, "Check the disk's free space" in stderr) == (1, True)
    assert 1 < len(world.accounts) < 41
    # Only the journal can tell the next run of these accounts, since the people have gone.
    world.configure(guards={"max_deactivations": 99})
    assert world.run(person(99)).exit_code == 0
    assert [account.id for account in world.accounts if account.active] == ["99"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_during_the_digests_loses_none_and_repeats_at_most_one(
    real_world, mailbox, number
):
    world, bosses = real_world, staff(5, start=91, Boss="")
    digest = {"name": "hr", "about": "roster", "to": [boss["email"] for boss in bosses]}
    world.configure(notify={"mail": {"url": mailbox.url, "per_minute": 600}, "digests": [digest]})
    world.roster(*bosses, person(1, email=""))
    accept = mailbox.handle_DATA

    async def signal_before_the_second_reply(*exchange):
        reply = await accept(*exchange)
        if len(mailbox.mails) == 2:
            process.send_signal(number)
        return reply

    mailbox.handle_DATA = signal_before_the_second_reply
    process = world.spawn("run", "-q")
    finish(process)
    assert 2 <= len(mailbox.mails) < 5
    world.run()
    recipients = [mail.to[0] for mail in mailbox.mails]
    assert set(recipients) == set(digest["to"])
    assert len(recipients) <= (6 if number == signal.SIGKILL else 5)
