"""Globs, archives, and files from real GnuPG."""

import gzip
import io
import os
import shutil
import subprocess
import tempfile
import time
import zipfile

import pytest

from sync.errors import InputError
from sync.tables import limits
from tests.files import HEADER, PEOPLE, meaning, read, text, xlsx

CLEAN = text([HEADER, *PEOPLE]).encode()
PASSPHRASE = "correct horse"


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

    def test_a_pgp_file_that_decrypts_to_more_than_the_limit_is_refused(
        self, tmp_path, gpg, monkeypatch
    ):
        monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
        with pytest.raises(InputError, match="decrypted"):
            read(tmp_path, gpg("--encrypt", "-r", "sync@", data=CLEAN * 1000), pgp=self.PGP)
