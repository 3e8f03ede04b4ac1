"""docs/receiver.md, followed with a real receiver that the sandbox posts to."""

from sync.job.events import receiving
from sync.runtime import Runtime
from tests.manual.people import go_live


def test_an_event_and_past_training_both_reach_the_report(world, reader):
    reader.copy_env("1. Start the receiver", {"A_LONG_RANDOM_PASSWORD": "kiwi-lantern-41"})
    reader.copy_config("1. Start the receiver")
    with receiving(world.config, Runtime(world.clock), None, 0) as url:
        world.configure(events={"port": url.rpartition(":")[2]})
        world.restart_sandbox()
        go_live(world)
        assert reader.follow("3. Send a test event") == [0]

    reader.copy_files("4. Load past training", "past.csv")
    assert reader.follow("4. Load past training") == [0, 0]
    assert reader.follow("5. See who is trained") == [0]
    assert [world.statuses()[id] for id in ("101", "102", "103")] == [
        "complete",
        "complete",
        "expired",
    ]
