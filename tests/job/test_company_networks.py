"""A private certificate authority and a proxy, both on loopback."""

import select
import socket
import socketserver
import ssl
import threading
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import pytest
import trustme

from sync.config import Network
from sync.errors import InputError
from sync.system.network import http_client, proxy_for
from tests.inbox import KEY
from tests.world import person

AUTHORITY = trustme.CA()


def relay(client, port):
    with socket.create_connection(("127.0.0.1", port)) as server, suppress(OSError):
        other = {client: server, server: client}
        while data := (ready := select.select(list(other), [], [])[0][0]).recv(65536):
            other[ready].sendall(data)


@contextmanager
def listening(handle):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), lambda it, *_: handle(it)) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server.server_address[1]
        server.shutdown()


@pytest.fixture
def stack(monkeypatch):
    for name in ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "NO_PROXY", "HTTPS_PROXY", "ALL_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    with ExitStack() as stack:
        yield stack


def over_tls(stack, url):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    AUTHORITY.issue_cert("127.0.0.1").configure_cert(context)

    def handle(client):
        with suppress(OSError), context.wrap_socket(client, server_side=True) as secure:
            relay(secure, urlsplit(url).port)

    return f"https://127.0.0.1:{stack.enter_context(listening(handle))}"


def proxy(stack, scheme, ports):
    def handle(client):
        asked = client.recv(4096)
        if scheme == "socks5":
            client.sendall(b"\x05\x00")
            ports.add(port := int.from_bytes(client.recv(4096)[-2:]))
            client.sendall(b"\x05\x00\x00\x01" + bytes(6))
        else:
            ports.add(port := int(asked.split()[1].rpartition(b":")[2]))
            client.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
        relay(client, port)

    return f"{scheme}://127.0.0.1:{stack.enter_context(listening(handle))}"


@pytest.fixture
def private(world, inbox, stack):
    """The platform, the webhook and the heartbeat, each behind the authority's certificate."""
    AUTHORITY.cert_pem.write_to_path(world.folder / "ca.pem")
    hook, beat = (over_tls(stack, world.settings["notify"]["heartbeat"]) for _ in range(2))
    notify = {"urls": [f"{hook.replace('https', 'jsons')}/{KEY}"], "heartbeat": f"{beat}/{KEY}"}
    world.configure(
        target={"url": over_tls(stack, world.server.url)}, notify=notify | {"when": "always"}
    )
    world.roster(person(1))
    return world


def test_the_error_for_an_unknown_certificate_authority_names_the_ca_file_key(private):
    result = private.cli("check")
    assert (result.exit_code, "network.ca_file" in result.stderr) == (4, True)


@pytest.mark.parametrize("scheme", [None, "http", "socks5"])
def test_the_ca_file_and_proxy_apply_to_the_platform_the_webhook_and_the_heartbeat(
    private, inbox, stack, scheme
):
    ports = set()
    private.configure(
        network={"ca_file": "ca.pem", "proxy": (scheme and proxy(stack, scheme, ports)) or ""}
    )
    assert (private.run().exit_code, len(inbox.messages), inbox.pings) == (0, 1, 1)
    assert len(ports) == (3 if scheme else 0)


def test_a_proxy_in_the_environment_is_not_used_for_loopback(private, inbox, stack, monkeypatch):
    ports = set()
    monkeypatch.setenv("HTTPS_PROXY", proxy(stack, "http", ports))
    private.configure(network={"ca_file": "ca.pem"})
    assert (private.run().exit_code, len(inbox.messages), ports) == (0, 1, set())


def test_the_systems_own_certificate_authorities_are_trusted(private, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(private.folder / "ca.pem"))
    assert private.cli("check").exit_code == 0


@pytest.mark.parametrize(
    ("network", "variable", "exit_code", "key"),
    [
        ({"ca_file": "gone.pem"}, "", 2, "network.ca_file"),
        ({"ca_file": "roster.csv"}, "", 2, "network.ca_file"),
        ({}, "gone.pem", 2, "SSL_CERT_FILE"),
        ({"proxy": "ftp://me:hunter2@127.0.0.1"}, "", 2, "network.proxy"),
        ({"proxy": "http://me:hunter2@127.0.0.1:1"}, "", 4, "network.proxy"),
    ],
)
def test_check_names_a_network_setting_that_cannot_work(
    private, monkeypatch, network, variable, exit_code, key
):
    monkeypatch.setenv("SSL_CERT_FILE", variable)
    private.configure(network=network)
    result = private.cli("check", "-v")
    assert (result.exit_code, key in result.stderr) == (exit_code, True)
    assert "hunter2" not in result.output


@pytest.mark.parametrize(
    ("host", "direct"),
    [
        ("academy.example.org", False),
        ("hr.example.com", True),
        ("notexample.com", False),
        ("[fd00::1]", True),
        ("10.1.2.3", True),
        ("127.0.0.1", True),
    ],
)
def test_the_environments_proxy_is_used_except_for_loopback_and_no_proxy_hosts(
    stack, monkeypatch, host, direct
):
    """No request is made."""
    monkeypatch.setenv("NO_PROXY", "localhost,fd00::/8, .example.com,10.0.0.0/8")
    monkeypatch.setenv("ALL_PROXY", socks := "socks5://127.0.0.1:1")
    assert proxy_for(Network(), f"https://{host}") == ("" if direct else socks)
    http_client(Network(), f"https://{host}").close()


def test_an_unusable_proxy_variable_is_named_in_the_error(stack, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "socks4://127.0.0.1:1")
    with pytest.raises(InputError, match=r"HTTPS_PROXY: .*network\.proxy"):
        proxy_for(Network(), "https://academy.example.org")
