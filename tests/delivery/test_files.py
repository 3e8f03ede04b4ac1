"""Globs, archives, and files from real GnuPG."""

import gzip
import io
import os
import re
import shutil
import subprocess
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from sync.errors import InputError
from sync.tables import limits
from tests.files import HEADER, PEOPLE, meaning, read, text, xlsx

CLEAN = text([HEADER, *PEOPLE]).encode()
PASSPHRASE = "correct horse"
OCB = Path(__file__).parent / "ocb"


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CLEAN),
        zipped(staff_csv=CLEAN, readme_txt="Hello"),
        zipped(staff_xlsx=xlsx(staff=[HEADER, *PEOPLE])),
    ],
    ids=["gzip", "zip", "a zipped workbook"],
)
def test_a_roster_is_read_from_a_gzip_or_zip_archive(tmp_path, content):
    assert meaning(read(tmp_path, content)) == meaning(read(tmp_path, CLEAN))


def test_an_archive_with_several_tables_needs_the_member_key(tmp_path):
    content = zipped(staff_csv=CLEAN, jobs_csv="x")
    with pytest.raises(InputError, match=r"`roster\.member`"):
        read(tmp_path, content)
    assert len(read(tmp_path, content, member="staff.csv").rows) == 4


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(a_csv=data)])
class TestABadArchive:
    def test_an_archive_that_is_cut_off_is_refused(self, tmp_path, pack):
        with pytest.raises(InputError, match="cut off"):
            read(tmp_path, pack(CLEAN)[:-9])

    def test_an_archive_that_unpacks_to_more_than_the_limit_is_refused(
        self, tmp_path, pack, monkeypatch
    ):
        monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
        with pytest.raises(InputError, match="unpacked"):
            read(tmp_path, pack(CLEAN * 1000))


class TestAGlob:
    @pytest.fixture(autouse=True)
    def _yesterdays(self, world):
        world.configure(roster={"path": "hr_*"})
        self.export(world, "hr_2025-12-19.csv", hours_old=20)

    @staticmethod
    def export(world, name, hours_old=0):
        file = world.roster({"id": name, "status": "Terminated"}, name=name)
        os.utime(file, (time.time() - hours_old * 3600 - 5,) * 2)

    @pytest.mark.parametrize(
        "name",
        [
            "hr_2025-12-20.csv.filepart",
            "hr_2025-12-20.csv.crdownload",
            "hr_2025-12-20.tmp.csv",
            "hr_2025-12-19.csv.sha256",
            "hr_2025-12-19.pdf",
            "hr_2025-11-01.csv",
        ],
    )
    def test_a_glob_passes_over_a_newer_file_that_is_not_tonights_export(self, world, name):
        self.export(world, name)
        self.export(world, "hr_old.csv", hours_old=24 * 3650)
        assert world.plan().origin.roster.endswith("hr_2025-12-19.csv")
        assert name in world.cli("check", "--offline").stdout

    def test_a_glob_passes_over_a_file_dated_in_the_future(self, world):
        self.export(world, "hr_copy.csv", hours_old=-500)
        assert world.plan().origin.roster.endswith("hr_2025-12-19.csv")

    def test_a_glob_takes_an_upload_once_it_has_its_final_name(self, world):
        self.export(world, "hr_2025-12-20.csv")
        assert world.plan().origin.roster.endswith("hr_2025-12-20.csv")


@pytest.fixture(scope="module")
def gpg():
    if not shutil.which("gpg"):
        pytest.skip("gpg is not on the PATH")
    # Not under tmp_path, which is too long for the agent's socket.
    with tempfile.TemporaryDirectory() as home:
        command = ["gpg", "--homedir", home, "--batch", "--pinentry-mode", "loopback"]
        command += ["--passphrase", PASSPHRASE, "--trust-model", "always"]
        with open(f"{home}/gpg-agent.conf", "w") as file:  # noqa: PTH123
            file.write("s2k-count 65536\n")

        def run(*arguments, data=b""):
            done = subprocess.run(
                [*command, *arguments], input=data, capture_output=True, check=True
            )
            return done.stdout

        for name in "sync", "other":
            run("--quick-generate-key", f"{name}@example.org", "future-default", "default", "never")
        yield run
        subprocess.run(["gpgconf", "--homedir", home, "--kill", "all"], check=False)


class TestPgp:
    PGP = {"key_file": "key.asc", "passphrase": PASSPHRASE}  # noqa: RUF012

    @pytest.fixture(autouse=True)
    def _key(self, tmp_path, gpg):
        (tmp_path / "key.asc").write_bytes(gpg("--armor", "--export-secret-keys", "sync@"))

    @pytest.mark.parametrize(
        ("flags", "data"),
        [([], CLEAN), (["--armor"], CLEAN), (["--sign", "-u", "other@"], zipped(a_csv=CLEAN))],
        ids=["binary", "armoured", "signed and zipped"],
    )
    def test_a_pgp_file_is_decrypted_and_no_plain_copy_is_left_on_disk(
        self, tmp_path, gpg, flags, data
    ):
        roster = read(tmp_path, gpg("--encrypt", "-r", "sync@", *flags, data=data), pgp=self.PGP)
        assert not any(b"jose@" in each.read_bytes() for each in tmp_path.iterdir())
        assert meaning(roster) == meaning(read(tmp_path, CLEAN))

    @pytest.mark.parametrize(
        ("recipient", "length", "pgp", "expected"),
        [
            ("sync@", None, {}, "the file is encrypted"),
            ("sync@", None, PGP | {"passphrase": "wrong horse"}, "its passphrase"),
            ("other@", None, PGP, "for another key"),
            ("sync@", -5, PGP, "cut off"),
        ],
    )
    def test_a_pgp_file_that_cannot_be_decrypted_is_refused_with_the_reason(
        self, tmp_path, gpg, recipient, length, pgp, expected
    ):
        with pytest.raises(InputError, match=expected) as refusal:
            read(tmp_path, gpg("--encrypt", "-r", recipient, data=CLEAN)[:length], pgp=pgp)
        assert "horse" not in str(refusal.value)

    @pytest.mark.parametrize(
        "flags", ["--sign", "--sign -z0", "--sign --armor", "--clearsign", "--store --armor -z0"]
    )
    def test_a_pgp_file_that_is_not_encrypted_is_read(self, tmp_path, gpg, flags):
        content = gpg(*flags.split(), "-u", "other@", data=CLEAN)
        assert meaning(read(tmp_path, content, pgp=self.PGP)) == meaning(read(tmp_path, CLEAN))

    @pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
    @pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
    def test_a_clearsigned_file_needs_no_key(self, tmp_path, gpg, start, newline):
        text = start + newline.join(CLEAN.splitlines()) + newline
        content = gpg("--clearsign", "-u", "other@", data=text)
        assert meaning(read(tmp_path, content)) == meaning(read(tmp_path, CLEAN))

    @pytest.mark.parametrize("flags", ["--sign", "--sign --armor", "--clearsign"])
    def test_a_file_that_was_signed_and_then_encrypted_is_read(self, tmp_path, gpg, flags):
        signed = gpg(*flags.split(), "-u", "other@", data=CLEAN)
        roster = read(tmp_path, gpg("--encrypt", "-r", "sync@", data=signed), pgp=self.PGP)
        assert meaning(roster) == meaning(read(tmp_path, CLEAN))

    @pytest.mark.parametrize(
        ("start", "flags"), [(b"\xef\xbb\xbf", ["--armor"]), (b"\xa8\x03PGP", [])]
    )
    def test_a_pgp_file_may_begin_with_a_byte_order_mark_or_a_marker(
        self, tmp_path, gpg, start, flags
    ):
        content = start + gpg("--encrypt", "-r", "sync@", *flags, data=CLEAN)
        assert meaning(read(tmp_path, content, pgp=self.PGP)) == meaning(read(tmp_path, CLEAN))

    def test_a_pgp_file_that_decrypts_to_more_than_the_limit_is_refused(
        self, tmp_path, gpg, monkeypatch
    ):
        monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
        with pytest.raises(InputError, match="decrypted"):
            read(tmp_path, gpg("--encrypt", "-r", "sync@", data=CLEAN * 1000), pgp=self.PGP)


@pytest.fixture
def scratch(monkeypatch):
    """Yields the folder that the job's temporary files go to, and checks that none stays there."""
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setattr(tempfile, "tempdir", folder)
        monkeypatch.setenv("GNUPGHOME", f"{folder}/the-users-own")
        yield Path(folder)
        assert not list(Path(folder).iterdir())


@pytest.fixture(scope="module")
def unusual(gpg):
    """Returns, by name, a secret key and a file for it that the library alone can't read."""
    in_2020 = ["--faked-system-time", "20200101T000000!"]
    gpg(*in_2020, "--quick-generate-key", "expired@example.org", "future-default", "default", "1y")
    gpg("--quick-generate-key", "several@example.org", "future-default", "default", "never")

    def fingerprints():
        listing = gpg("--with-colons", "--list-keys", "several@").decode()
        return re.findall(r"^fpr:+(\w+)", listing, re.MULTILINE)

    gpg("--quick-add-key", fingerprints()[0], "cv25519", "encr")
    keys = {
        name: gpg("--export-secret-keys", f"{name}@") for name in ("sync", "expired", "several")
    }

    def made(owner, *flags):
        return keys[owner], gpg("--encrypt", *flags, data=CLEAN)

    return {
        "bzip2": made("sync", "-r", "other@", "-r", "sync@", "--compress-algo", "bzip2", "--sign"),
        "older cipher": made("sync", "-r", "sync@", "--cipher-algo", "CAST5", "-z", "0"),
        "first subkey": made("several", "-r", f"{fingerprints()[1]}!"),
        "second subkey": made("several", "--hidden-recipient", f"{fingerprints()[2]}!"),
        "expired": made("expired", *in_2020, "-r", "expired@", "--armor"),
        "OCB": ((OCB / "key.asc").read_bytes(), (OCB / "roster.csv.gpg").read_bytes()),
        "no integrity check": made("sync", "-r", "sync@", "--rfc2440"),
    }


@pytest.mark.usefixtures("unusual", "scratch")
class TestPgpThatNeedsGnupg:
    KINDS = ("bzip2", "older cipher", "expired", "OCB")

    @staticmethod
    def read(folder, key, content):
        (folder / "key.asc").write_bytes(key)
        return read(folder, content, pgp=TestPgp.PGP)

    @pytest.mark.parametrize("kind", [*KINDS, "first subkey", "second subkey"])
    def test_whatever_gnupg_writes_is_read(self, tmp_path, unusual, kind):
        assert meaning(self.read(tmp_path, *unusual[kind])) == meaning(read(tmp_path, CLEAN))

    @pytest.mark.parametrize("kind", KINDS)
    def test_without_gpg_the_true_reason_is_given(self, tmp_path, unusual, kind, monkeypatch):
        monkeypatch.setenv("PATH", "")
        with pytest.raises(InputError, match=f"{kind}.* install GnuPG"):
            self.read(tmp_path, *unusual[kind])

    def test_without_gpg_a_file_for_another_subkey_is_refused_with_that_reason(
        self, tmp_path, unusual, monkeypatch
    ):
        monkeypatch.setenv("PATH", "")
        # The library tries one of the two subkeys, and which one depends on their random ids.
        with pytest.raises(InputError, match=r"subkeys.* install GnuPG"):
            [self.read(tmp_path, *unusual[f"{which} subkey"]) for which in ("first", "second")]

    @pytest.mark.parametrize("kind", ["older cipher", "OCB"])
    def test_a_file_that_was_tampered_with_is_refused(self, tmp_path, unusual, kind):
        key, content = unusual[kind]
        altered = bytearray(content)
        altered[-30] ^= 1
        with pytest.raises(InputError, match="tampered with"):
            self.read(tmp_path, key, bytes(altered))

    def test_a_file_with_no_integrity_check_is_refused(self, tmp_path, unusual):
        with pytest.raises(InputError, match="no integrity check"):
            self.read(tmp_path, *unusual["no integrity check"])

    def test_gpg_is_stopped_at_the_size_limit(self, tmp_path, gpg, monkeypatch):
        monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
        content = gpg("--symmetric", "--compress-algo", "bzip2", data=CLEAN * 1000)
        with pytest.raises(InputError, match="decrypted: larger than"):
            read(tmp_path, content, pgp={"passphrase": PASSPHRASE})

    @pytest.mark.skipif(not Path("/proc/self").exists(), reason="it lists processes in /proc")
    def test_gpg_leaves_no_secret_in_a_file_or_command_line_and_no_agent(
        self, tmp_path, unusual, scratch, monkeypatch
    ):
        def command_lines():
            for file in Path("/proc").glob("[0-9]*/cmdline"):
                with suppress(OSError):
                    if str(scratch).encode() in (line := file.read_bytes()):
                        yield line

        exposed = []
        start = subprocess.Popen.__init__

        def noted_start(process, command, **options):
            exposed.append(str(command).encode())
            exposed.extend(file.read_bytes() for file in scratch.rglob("*") if file.is_file())
            start(process, command, **options)

        monkeypatch.setattr(subprocess.Popen, "__init__", noted_start)
        self.read(tmp_path, *unusual["bzip2"])
        assert b"DECRYPTION_OKAY" in b"".join(exposed)
        assert not re.search(b"horse|jose@", b"".join(exposed))
        assert not list(command_lines())
