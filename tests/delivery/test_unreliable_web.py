"""Web servers that fail now and then, need cookies, or don't date their files."""

import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import httpx
import pytest

from sync.errors import InputError
from tests.world import DAY, person, staff

DROP = "the connection is closed before any reply"
CUT = "the connection is closed halfway through the file"


class Handler(BaseHTTPRequestHandler):
    """Gives the scripted replies in turn, and after those the file that the path names."""

    def do_GET(self):
        site = self.server.site
        site.seen.append(self.headers)
        reply = site.script.pop(0) if site.script else (200, site.headers)
        if reply == DROP:
            return
        status, headers = (200, {}) if reply == CUT else reply
        body = (site.folder / self.path[1:]).read_bytes() if status == 200 else b""
        self.send_response_only(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if reply == CUT else body)


@pytest.fixture(scope="module")
def web_server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def site(world, web_server):
    port = web_server.server_port
    web_server.site = site = SimpleNamespace(
        folder=world.folder,
        port=port,
        url=f"http://127.0.0.1:{port}",
        script=[],
        seen=[],
        headers={},
    )
    world.roster(*staff(2))
    world.one_rule()
    world.configure(roster={"path": f"{site.url}/roster.csv"})
    return site


def redirect(location, cookie=None):
    return 302, {"Location": location} | ({"Set-Cookie": cookie} if cookie else {})


class TestRetries:
    @pytest.mark.parametrize("fault", [(503, {}), (500, {}), (429, {}), (408, {}), DROP, CUT])
    def test_a_passing_fault_does_not_lose_the_night(self, world, site, fault):
        site.script = [fault, fault]
        assert (world.plan().totals.create, len(site.seen)) == (2, 3)

    def test_each_retry_waits_for_as_long_as_the_server_asks(self, world, site):
        in_two_minutes = {"Date": formatdate(DAY), "Retry-After": formatdate(DAY + 120)}
        site.script = [(503, {"Retry-After": "300"}), (429, in_two_minutes), (503, {})]
        before = world.clock.now()
        assert world.plan().totals.create == 2
        assert world.clock.now() - before >= 420

    @pytest.mark.parametrize(
        ("reply", "requests", "expected"),
        [
            ((503, {}), 5, "HTTP 503"),
            ((503, {"Retry-After": "3600"}), 1, "a pause of 3,600 seconds"),
            ((401, {"Retry-After": "1"}), 1, "roster.login"),
            ((403, {}), 1, "roster.login"),
            ((404, {}), 1, "roster.path"),
        ],
    )
    def test_a_lasting_fault_ends_the_run_and_a_refusal_is_not_repeated(
        self, world, site, reply, requests, expected
    ):
        site.script = [reply] * 9
        result = world.cli("run")
        assert (result.exit_code, len(site.seen)) == (2, requests)
        assert expected in result.stderr


class TestCookies:
    @pytest.mark.parametrize("value", ["77u/PD94+bWw==", "caf\xe9"])
    def test_a_cookie_follows_a_redirect_and_lasts_for_one_fetch(self, world, site, value):
        site.script = [redirect("/next", f"FedAuth={value}; HttpOnly"), redirect("/roster.csv")]
        world.plan()
        world.plan()
        cookies = [each["Cookie"] for each in site.seen]
        assert cookies == [None, f"FedAuth={value}", f"FedAuth={value}", None]

    @pytest.mark.parametrize(
        ("host", "attribute"),
        [
            ("localhost", "Path=/"),
            ("localhost", "Domain=localhost"),
            ("127.0.0.1", "Path=/elsewhere"),
            ("127.0.0.1", "Secure"),
            ("127.0.0.1", "Max-Age=0"),
        ],
    )
    def test_a_cookie_goes_nowhere_that_it_is_not_for(self, world, site, host, attribute):
        site.script = [redirect(f"http://{host}:{site.port}/roster.csv", f"id=1; {attribute}")]
        world.plan()
        assert [each["Cookie"] for each in site.seen] == [None, None]

    @pytest.mark.parametrize(("attribute", "sent"), [("", None), ("Domain=example.org", "id=1")])
    def test_a_subdomain_gets_only_a_cookie_that_is_for_the_whole_domain(
        self, world, site, monkeypatch, attribute, sent
    ):
        def answer(request):
            if request.url.host == "example.org":
                _, headers = redirect("https://files.example.org/", f"id=1; {attribute}")
                return httpx.Response(302, headers=headers)
            site.seen.append(request.headers.get("Cookie"))
            return httpx.Response(200, content=(world.folder / "roster.csv").read_bytes())

        # Loopback has no subdomains, so this test makes no connection at all.
        client = lambda *_, **__: httpx.Client(transport=httpx.MockTransport(answer))  # noqa: E731
        monkeypatch.setattr("sync.delivery.web.http_client", client)
        world.configure(roster={"path": "https://example.org/"})
        world.plan()
        assert site.seen == [sent]


class TestMaxAgeWithoutLastModified:
    @pytest.fixture(autouse=True)
    def _two_days(self, world, site):
        world.configure(roster={"max_age": "2 days"})

    def test_how_max_age_is_checked_is_said_once(self, world, inbox):
        world.run()
        assert "roster.max_age is checked by when the content last changed" in inbox.read()
        for night in range(1, 6):
            outcome = world.nights(2, *staff(2), person(3, position=f"Cook {night}"))
            assert "max_age" not in inbox.read()
        assert not outcome.plan.concerns

    def test_an_export_that_stays_the_same_past_max_age_is_refused_until_it_changes(self, world):
        world.run()
        assert world.nights(2).exit_code == 0
        world.clock.advance(DAY)
        world.roster(*reversed(staff(2)))
        for command in "run", "plan", "check":
            result = world.cli(command)
            assert result.exit_code == 2
            assert "the same since 2026-06-15, for longer than roster.max_age" in result.stderr
        assert world.nights(1, *staff(3)).totals.create == 1
        assert world.nights(2).exit_code == 0

    def test_a_max_age_of_hours_does_not_refuse_a_change_of_late_yesterday(self, world):
        world.configure(roster={"max_age": "12 hours"})
        world.clock.advance(11 * 3600)
        world.run()
        world.clock.advance(2 * 3600)
        assert world.run().exit_code == 0

    def test_a_joined_file_is_judged_by_its_own_rows_unless_its_max_age_is_off(self, world, site):
        world.write("sites.csv", "location,Region\nDowntown Branch,North\n")
        join = {"path": f"{site.url}/sites.csv", "key": "location"}
        world.configure(roster={"join": [join]})
        world.run()
        with pytest.raises(InputError, match=r"sites\.csv: the roster is stale"):
            world.nights(3, *staff(3))
        world.configure(roster={"join": [join | {"max_age": "off"}]})
        assert world.run().exit_code == 0

    @pytest.mark.parametrize("is_dated", [True, False])
    def test_nothing_is_said_of_a_dated_file_or_with_no_max_age(self, world, site, is_dated):
        if not is_dated:
            world.configure(roster={"max_age": None})
        for days in 0, 5:
            world.clock.advance(days * DAY)
            site.headers = {"Last-Modified": formatdate(world.clock.now())} if is_dated else {}
            outcome = world.run()
            assert (outcome.exit_code, len(outcome.plan.concerns)) == (0, 0)
