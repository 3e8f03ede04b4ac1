import pytest

from tests.manual.reader import Reader


@pytest.fixture
def reader(world, request, monkeypatch):
    """Returns a reader of the page that the test's file is named after, who is pat@office."""
    monkeypatch.chdir(world.folder)
    monkeypatch.setattr("getpass.getuser", lambda: "pat")
    monkeypatch.setattr("socket.gethostname", lambda: "office")
    name = request.path.stem.removeprefix("test_").replace("_", "-")
    return Reader(world, f"{name}.md")
