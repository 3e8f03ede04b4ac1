from contextlib import ExitStack

import pytest
from starlette.applications import Starlette
from starlette.responses import FileResponse, RedirectResponse, Response
from starlette.routing import Route

from sync.system.http_server import serving
from tests.world import person


class Site:
    def __init__(self, stack, file):
        self.seen, self.answer = [], FileResponse(file)
        self.url = stack.enter_context(serving(Starlette(routes=[Route("/{name}", self.get)])))

    async def get(self, request):
        self.seen.append(request.headers.get("Authorization"))
        return RedirectResponse("/export") if request.url.path == "/moved" else self.answer


@pytest.fixture
def sites(world):
    file = world.roster(person(1), name="served.csv")
    with ExitStack() as stack:
        yield lambda: Site(stack, file)


@pytest.mark.parametrize(
    ("login", "header"),
    [({"token": "t0ken"}, "Bearer t0ken"), ({"username": "a", "password": "b"}, "Basic YTpi")],
)
def test_credentials_follow_a_redirect_within_the_origin_only(world, sites, login, header):
    ours, other = sites(), sites()
    ours.answer = RedirectResponse(f"{other.url}/export")
    world.configure(roster={"path": f"{ours.url}/moved", "login": login})
    assert world.plan().totals.create == 1
    assert (ours.seen, other.seen) == ([header, header], [None])


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (Response(status_code=401), "HTTP 401"),
        (Response("<html><body>Sign in</body></html>"), "HTML"),
        (RedirectResponse("/moved"), "too many redirects"),
        (RedirectResponse("ftp://127.0.0.1/export"), "could not be fetched"),
    ],
)
def test_a_failed_web_fetch_exits_2_and_notifies_with_no_secret(
    world, sites, inbox, answer, expected
):
    (site := sites()).answer = answer
    world.configure(roster={"path": f"{site.url}/export?key=s3cret"})
    result, said = world.cli("run", "-v"), inbox.read()
    assert (result.exit_code, expected in said, "s3cret" in said + result.output) == (
        2,
        True,
        False,
    )


def test_a_secret_in_the_roster_url_is_stored_nowhere(world, sites):
    world.configure(roster={"path": f"{sites().url}/export?key=k3y-of-hr"})
    assert world.run().totals.create == 1
    stored = (world.state_file, *(world.folder / "runs").iterdir())
    assert not any(b"k3y-of-hr" in file.read_bytes() for file in stored)


def test_a_roster_url_with_plain_http_is_refused_unless_it_is_on_loopback(world):
    world.configure(roster={"path": "http://hr.example.org/staff.csv"})
    result = world.cli("check", "--offline")
    assert (result.exit_code, "https" in result.stderr) == (2, True)
