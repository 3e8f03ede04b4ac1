import pytest

from tests.manual.reader import Reader


@pytest.fixture
def reader(world, request, monkeypatch):
    """Returns a reader of the page that the test's file is named after. Pat works as `roster`."""
    monkeypatch.chdir(world.folder)
    monkeypatch.setattr("getpass.getuser", lambda: "roster")
    monkeypatch.setenv("SUDO_USER", "pat")
    monkeypatch.setattr("socket.gethostname", lambda: "office")
    name = request.path.stem.removeprefix("test_").replace("_", "-")
    return Reader(world, f"{name}.md")
