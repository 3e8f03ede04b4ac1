"""Against a real OpenSSH server, on loopback."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.world import person

SSHD = shutil.which("sshd", path=f"/usr/sbin{os.pathsep}{os.defpath}")
pytestmark = pytest.mark.skipif(not SSHD, reason="the OpenSSH server is not installed")


@pytest.fixture(scope="module")
def sshd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sshd")
    for name, passphrase in ("host", ""), ("client", "open sesame"), ("stranger", ""):
        keygen = ["ssh-keygen", "-q", "-t", "ed25519", "-a", "1", "-N", passphrase]
        subprocess.run([*keygen, "-f", folder / name], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nPidFile none\nStrictModes no\n"
        f"AuthorizedKeysFile {folder}/client.pub\nSubsystem sftp internal-sftp\n"
        "PasswordAuthentication no\nKbdInteractiveAuthentication no\n"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    command = [SSHD, "-D", "-e", "-f", folder / "config"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("listening" in line for line in process.stderr)
        yield SimpleNamespace(folder=folder, port=port)
        process.terminate()


def know(world, sshd, key):
    world.write("known", f"[127.0.0.1]:{sshd.port} {(sshd.folder / f'{key}.pub').read_text()}")


@pytest.fixture
def remote(world, sshd):
    for name, id in ("staff-1.csv", 1), ("staff-2.csv", 2), ("staff-3.csv.filepart", 3):
        os.utime(world.roster(person(id), name=name), (time.time() - 100 + id,) * 2)
    url = f"sftp://{getpass.getuser()}@127.0.0.1:{sshd.port}{world.folder}/staff-*"
    login = {"key_file": str(sshd.folder / "client"), "password": "open sesame"}
    world.configure(roster={"path": url, "login": login | {"known_hosts": "known"}})
    know(world, sshd, "host")
    return world


def test_sftp_fetches_the_newest_complete_file(remote):
    assert (remote.run().exit_code, [each.id for each in remote.accounts]) == (0, ["2"])


def test_an_unknown_sftp_host_is_refused_with_the_command_that_adds_it(remote):
    (remote.folder / "known").unlink()
    result = remote.cli("plan")
    assert result.exit_code == 2
    subprocess.run(["sh", "-c", re.search(r"echo .*", result.stderr)[0]], check=True)
    assert remote.cli("plan").exit_code == 0


def test_an_sftp_host_whose_key_has_changed_is_refused(remote, sshd):
    know(remote, sshd, "stranger")
    assert "the server's key has changed" in remote.cli("plan").stderr


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ("key", "refused the login"),
        ("passphrase", "cannot be read as a private key"),
        ("file", "no file matches"),
    ],
)
def test_a_failed_sftp_fetch_exits_2_and_notifies(remote, sshd, inbox, fault, expected):
    roster = {
        "key": {"login": {"key_file": str(sshd.folder / "stranger"), "password": None}},
        "passphrase": {"login": {"password": "close sesame"}},
        "file": {"path": remote.settings["roster"]["path"] + ".xlsx"},
    }
    remote.configure(roster=roster[fault])
    result, said = remote.cli("run", "-v"), inbox.read()
    assert (result.exit_code, expected in said, "sesame" in said + result.output) == (
        2,
        True,
        False,
    )
