import gc
import os
import shutil
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
from hypothesis import HealthCheck, settings

from sync.runtime import Runtime, SystemClock
from sync.system.http_server import serving
from tests.events import CREDENTIALS, Academy
from tests.inbox import open_inbox
from tests.world import Server, World

settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
# `make soak` selects this profile with `--hypothesis-profile thorough`.
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=600)
settings.load_profile("quick")
# Pytest's own objects make each full collection slow.
gc.set_threshold(50_000)


# The machine's own settings for its network are no part of any test, and nor is who runs them.
for name in "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "SUDO_USER":
    os.environ.pop(name, None)


def pytest_xdist_auto_num_workers():
    """Returns one worker more than the cores, since many tests wait for a process or a socket."""
    return min((os.cpu_count() or 1) + 1, 8)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks each test that needs a browser as `long`, and puts those tests first."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("long")
    # Adjacent tests go to the same worker, so the other workers need not start a browser.
    items.sort(key=lambda item: "browser" not in item.fixturenames)


def pytest_sessionfinish():
    gc.freeze()  # Otherwise the process spends seconds on garbage collection as it exits.


@pytest.fixture(scope="session")
def server():
    server = Server()
    with serving(server) as server.url:
        yield server


@pytest.fixture
def world(tmp_path, server):
    return World(tmp_path, server)


@pytest.fixture
def real_world(tmp_path, server):
    """Returns a world on the real clock, for tests that start the real process.

    The duplicate window is short, because those tests have to wait it out.
    """
    world = World(tmp_path, server, SystemClock())
    world.conditions.duplicate_window = 0.3
    world.configure(target={"duplicate_window": 0.3})
    return world


@pytest.fixture
def public_rosters():
    folder = Path(__file__).parents[2] / "shared" / "rosters"
    if not folder.is_dir():
        pytest.skip("the public sample rosters are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on the PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def open_page(browser):
    """Yields a function that opens a file in headless Chromium and returns the page.

    Any script error, console message, dialog or network request fails the test.
    """
    pages, trouble = [], []

    def open_(path, width=1200, **options):
        pages.append(page := browser.new_page(viewport={"width": width, "height": 900}, **options))
        for event in ("pageerror", "console", "dialog"):
            page.on(event, trouble.append)
        page.on(
            "request", lambda request: request.url.startswith("file:") or trouble.append(request)
        )
        page.goto(path.as_uri())
        return page

    yield open_
    for page in pages:
        page.close()
    assert not trouble


@pytest.fixture
def academy(world):
    from sync.job.events import receiving  # A late import lets workers start sooner.

    world.configure(events=dict(zip(("username", "password"), CREDENTIALS, strict=True)))
    with ExitStack() as stack:
        url = stack.enter_context(receiving(world.config, Runtime(world.clock), None, 0))
        world.configure(events={"port": url.rpartition(":")[2]})
        world.restart_sandbox()
        http = httpx.Client(base_url=url, auth=CREDENTIALS, trust_env=False, verify=False)
        yield Academy(world, stack.enter_context(http))


@pytest.fixture
def inbox(world):
    with open_inbox(world) as inbox:
        yield inbox


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    """Yields a real SMTP server, whose certificate the job trusts through `SSL_CERT_FILE`."""
    from tests.mailbox import open_mailbox  # A late import lets workers start sooner.

    with open_mailbox(tmp_path) as mailbox:
        monkeypatch.setenv("SSL_CERT_FILE", str(mailbox.ca_file))
        yield mailbox


@pytest.fixture
def office(world, mailbox):
    from tests.office import Office

    return Office(world, mailbox)
