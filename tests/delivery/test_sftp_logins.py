"""Logins with a password, against Paramiko's SSH server on loopback.

OpenSSH checks a password against the machine's own accounts, which a test must not change.
"""

import os
import socket
import threading
import time
from contextlib import suppress

import paramiko
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.world import person


class Server(paramiko.ServerInterface):
    """Lets in whoever passes each of `methods` in order, and records the passwords that it gets."""

    def __init__(self, file):
        self.file, self.methods, self.passwords = file, ["password"], []
        self.connections, self.drops, self.hangs_up = 0, 0, False
        self.host_key = paramiko.ECDSAKey.generate()

    def serve(self, listener):
        with suppress(OSError):
            while True:
                connection, _ = listener.accept()
                self.connections += 1
                self.left = list(self.methods)
                self.transport = paramiko.Transport(connection)
                self.transport.add_server_key(self.host_key)
                self.transport.set_subsystem_handler("sftp", paramiko.SFTPServer, Files)
                self.transport.start_server(threading.Event(), self)

    def get_allowed_auths(self, username):
        return self.left[0]

    def check_auth_publickey(self, username, key):
        return self.judge("publickey", is_right=True)

    def check_auth_password(self, username, password):
        self.passwords.append(password)
        if self.hangs_up:
            self.transport.sock.shutdown(socket.SHUT_RDWR)
        return self.judge("password", is_right=password == "swordfish")

    def judge(self, method, is_right):
        if method != self.left[0] or not is_right:
            return paramiko.AUTH_FAILED
        self.left.pop(0)
        return paramiko.AUTH_PARTIALLY_SUCCESSFUL if self.left else paramiko.AUTH_SUCCESSFUL

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED


class Files(paramiko.SFTPServerInterface):
    def __init__(self, server):
        self.server = server

    def stat(self, path):
        return paramiko.SFTPAttributes.from_stat(self.server.file.stat())

    def open(self, path, flags, attr):
        if self.server.drops:
            self.server.drops -= 1
            self.server.transport.sock.shutdown(socket.SHUT_RDWR)
        handle = paramiko.SFTPHandle()
        handle.readfile = self.server.file.open("rb")
        return handle


@pytest.fixture
def ssh(world):
    server = Server(world.roster(person(1)))
    os.utime(server.file, (time.time() - 100,) * 2)
    key = ec.generate_private_key(ec.SECP256R1())
    locks = {
        "plain": serialization.NoEncryption(),
        "locked": serialization.BestAvailableEncryption(b"open sesame"),
    }
    for name, lock in locks.items():
        form = serialization.PrivateFormat.TraditionalOpenSSL
        world.write(name, key.private_bytes(serialization.Encoding.PEM, form, lock))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        host_key = f"{server.host_key.get_name()} {server.host_key.get_base64()}"
        world.write("known", f"[127.0.0.1]:{port} {host_key}")
        url = f"sftp://hr@127.0.0.1:{port}/roster.csv"
        world.configure(roster={"path": url, "login": {"known_hosts": "known"}})
        threading.Thread(target=server.serve, args=(listener,), daemon=True).start()
        yield server
        with suppress(OSError):
            listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize(
    ("methods", "login"),
    [
        (["password"], {}),
        (["publickey", "password"], {"key_file": "plain"}),
        (["password", "publickey"], {"key_file": "locked", "passphrase": "open sesame"}),
    ],
)
def test_a_server_may_want_a_password_alone_or_before_or_after_a_key(world, ssh, methods, login):
    ssh.methods = methods
    world.configure(roster={"login": login | {"password": "swordfish"}})
    assert (world.plan().totals.create, ssh.passwords) == (1, ["swordfish"])


@pytest.mark.parametrize(
    ("hangs_up", "expected"), [(False, "refused the login"), (True, "hung up")]
)
def test_a_refused_password_is_not_tried_again(world, ssh, hangs_up, expected):
    ssh.hangs_up = hangs_up
    world.configure(roster={"login": {"password": "catfish"}})
    result = world.cli("run", "-v")
    assert (result.exit_code, ssh.connections, ssh.passwords) == (2, 1, ["catfish"])
    assert (expected in result.stderr, "catfish" in result.output) == (True, False)


def test_a_keys_passphrase_is_never_sent_as_the_password(world, ssh):
    ssh.methods = ["publickey", "password"]
    world.configure(roster={"login": {"key_file": "locked", "password": "open sesame"}})
    assert "wants a password too" in world.cli("plan").stderr
    assert ssh.passwords == []


def test_a_server_that_wants_a_key_after_the_password_is_explained(world, ssh):
    ssh.methods = ["password", "publickey"]
    world.configure(roster={"login": {"password": "swordfish"}})
    assert "wants a key too" in world.cli("plan").stderr


def test_an_sftp_connection_that_drops_is_made_again(world, ssh):
    ssh.drops = 1
    world.configure(roster={"login": {"password": "swordfish"}})
    assert (world.plan().totals.create, ssh.connections) == (1, 2)
