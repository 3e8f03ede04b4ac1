"""Against a real OpenSSH server, on loopback."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import paramiko
import pytest

from sync.delivery.known_hosts import UntrustedHostError, known_host
from tests.world import person

SSHD = shutil.which("sshd", path=f"/usr/sbin{os.pathsep}{os.defpath}")
pytestmark = pytest.mark.skipif(not SSHD, reason="the OpenSSH server is not installed")


def keygen(*arguments):
    subprocess.run(["ssh-keygen", "-q", *arguments], check=True, capture_output=True)


@contextmanager
def serving(folder, settings="", host_key="host"):
    """Runs a server with the keys in `folder` and any further settings, and gives its port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / f"config-{port}").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/{host_key}\nPidFile none\n"
        f"AuthorizedKeysFile {folder}/client.pub {folder}/own.pub\n"
        f"StrictModes no\nSubsystem sftp internal-sftp\n{settings}\n"
        "PasswordAuthentication no\nKbdInteractiveAuthentication no\n"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    command = [SSHD, "-D", "-e", "-f", folder / f"config-{port}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("listening" in line for line in process.stderr)
            yield port
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def sshd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sshd")
    passphrases = {"host": "", "client": "open sesame", "stranger": "", "authority": "", "own": ""}
    for name, passphrase in passphrases.items():
        keygen("-t", "ed25519", "-a", "1", "-N", passphrase, "-f", folder / name)
    keygen("-t", "rsa", "-b", "1024", "-N", "", "-f", folder / "rsa")
    with serving(folder) as port:
        yield SimpleNamespace(folder=folder, port=port)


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


def plan_at(world, sshd, port, known):
    """Runs `plan` against the server on `port`. In `known`, `{NAME}` is the public key NAME."""
    keys = {file.stem: file.read_text().strip() for file in sshd.folder.glob("*.pub")}
    world.write("known", known.format(port=port, **keys))
    url = world.settings["roster"]["path"].replace(f":{sshd.port}/", f":{port}/")
    world.configure(roster={"path": url})
    return world.cli("plan")


AUTHORITY = "@cert-authority [127.0.0.1]:{port} {authority}\n"
FOR_THIS_HOST = ["-h", "-n", "127.0.0.1"]


@pytest.mark.parametrize(
    ("terms", "known", "refusal"),
    [
        (FOR_THIS_HOST, AUTHORITY, ""),
        (FOR_THIS_HOST, "@cert-authority *.example.org,127.0.0.* {authority}", ""),
        (FOR_THIS_HOST, "@cert-authority *,!*127.0.0.1* {authority}", "not known"),
        (FOR_THIS_HOST, "@cert-authority * {stranger}", "no @cert-authority for this server"),
        (FOR_THIS_HOST, AUTHORITY + "@revoked * {host}", "@revoked"),
        (FOR_THIS_HOST, AUTHORITY + "@revoked * {authority}", "@revoked"),
        ([*FOR_THIS_HOST, "-V", "20200101:20200102"], AUTHORITY, "has expired"),
        (["-h", "-n", "hr.example.org"], AUTHORITY, 'is for "hr.example.org"'),
        (["-n", "127.0.0.1"], AUTHORITY, "not a host's"),
    ],
)
def test_a_host_is_trusted_by_a_valid_certificate_of_a_known_authority_alone(
    remote, sshd, terms, known, refusal
):
    keygen("-s", sshd.folder / "authority", "-I", "hr", *terms, sshd.folder / "host.pub")
    with serving(sshd.folder, f"HostCertificate {sshd.folder}/host-cert.pub") as port:
        result = plan_at(remote, sshd, port, known)
    assert (result.exit_code, refusal in result.stderr) == (2 if refusal else 0, True)


def test_a_certificate_with_a_false_signature_is_refused(sshd):
    keygen("-s", sshd.folder / "authority", "-I", "hr", *FOR_THIS_HOST, sshd.folder / "host.pub")
    blob = paramiko.PublicBlob.from_file(sshd.folder / "host-cert.pub").key_blob
    file = sshd.folder / "known"
    file.write_text("@cert-authority * " + (sshd.folder / "authority.pub").read_text())
    known = known_host(file, host="127.0.0.1", port=22, key="roster")
    known.verify(paramiko.Ed25519Key(data=blob))
    with pytest.raises(UntrustedHostError):
        known.verify(paramiko.Ed25519Key(data=blob[:-9] + bytes([blob[-9] ^ 1]) + blob[-8:]))


def test_a_hashed_line_is_found_among_comments_authorities_and_damaged_lines(remote, sshd):
    hashed = paramiko.HostKeys.hash_host(f"[127.0.0.1]:{sshd.port}")
    known = f"# HR\n@cert-authority * {{authority}}\n|1|odd a b\nodd\n{hashed} {{host}}\n"
    assert plan_at(remote, sshd, sshd.port, known).exit_code == 0


def test_a_server_with_several_host_keys_is_asked_for_the_one_that_is_known(remote, sshd):
    with serving(sshd.folder, f"HostKey {sshd.folder}/rsa") as port:
        assert plan_at(remote, sshd, port, "[127.0.0.1]:{port} {rsa}").exit_code == 0


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("HostKeyAlgorithms ssh-rsa", "offers only ssh-rsa"),
        ("HostKeyAlgorithms ssh-rsa\nKexAlgorithms diffie-hellman-group1-sha1", "only ssh-rsa"),
        ("KexAlgorithms diffie-hellman-group1-sha1", "no acceptable kex"),
    ],
)
def test_a_server_with_only_outdated_algorithms_is_refused_with_that_cause(
    remote, sshd, settings, expected
):
    with serving(sshd.folder, settings, host_key="rsa") as port:
        result = plan_at(remote, sshd, port, "[127.0.0.1]:{port} {rsa}")
    assert (result.exit_code, expected in result.stderr) == (2, True)


def test_without_a_key_file_or_password_the_users_own_key_is_used(remote, sshd, monkeypatch):
    monkeypatch.setenv("HOME", str(remote.folder))
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    (remote.folder / ".ssh").mkdir()
    shutil.copy(sshd.folder / "rsa", remote.folder / ".ssh/id_rsa")
    shutil.copy(sshd.folder / "own", remote.folder / ".ssh/id_ed25519")
    remote.configure(roster={"login": {"key_file": None, "password": None}})
    assert remote.cli("plan").exit_code == 0
