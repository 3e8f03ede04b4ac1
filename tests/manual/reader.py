"""Follows a page of the manual as its reader would, and compares what each command prints."""

import re
import shlex
import subprocess

import yaml
from typer.testing import CliRunner

from sync.cli import app
from sync.runtime import Runtime
from tests.manual.pages import BLOCKS

# These differ from one try to the next: a time of day, a duration, a UUID and a file's hash.
_INCIDENTAL = re.compile(
    r"\d\d:\d\d(:\d\d)?|T\d{6}Z?|\b[\d.]+ (s|ms|seconds?)\b|\b[0-9a-f]{8}[0-9a-f-]{4,}\b"
)

# A terminal shows these as progress bars, which disappear.
_PROGRESS = re.compile(r"^(Reading accounts|Looking up emails|Applying): \d+\n", re.MULTILINE)


class Reader:
    """Types one page's commands in a world's folder, which the manual calls /srv/roster."""

    def __init__(self, world, page):
        self.world, self.page = world, page
        self.stand_ins = {
            str(world.folder): "/srv/roster",
            world.server.url: "https://academy.example.org",
        }

    def follow(self, heading, *, by_hand=None, compare=True):
        """Runs the commands under a heading, and returns the exit code of each `roster-sync`.

        Each has to print what the page shows, unless the test's people are not the page's and
        `compare` is false. `by_hand` is called for a line that is only a comment.
        """
        steps = [step for block in self._blocks(heading, "sh", "console") for step in block.steps]
        exit_codes = []
        for step in steps:
            if step.line.startswith("#"):
                by_hand()
            elif step.line.startswith("roster-sync "):
                result = self.type(step.line)
                exit_codes.append(result.exit_code)
                if compare and step.output is not None:
                    self.check(heading, step, self._as_in_the_manual(result.output))
            else:
                subprocess.run(step.line, shell=True, check=True)
        return exit_codes

    def type(self, line):
        """Runs one command line, and answers yes if it asks."""
        arguments = shlex.split(line, comments=True)[1:]
        runtime = Runtime(self.world.clock)
        return CliRunner().invoke(app, arguments, "y\n", obj=runtime, catch_exceptions=False)

    def check(self, heading, step, printed):
        assert shows(step.output, printed), f"{heading}: `{step.line}` prints\n{printed}"

    def copy_config(self, heading):
        """Merges the examples of YAML under a heading into the config file."""
        self.world.settings = yaml.safe_load(self.world.config_file.read_text(encoding="utf-8"))
        for block in self._blocks(heading, "yaml"):
            self.world.configure(**yaml.safe_load(block.text))

    def copy_env(self, heading, own_values):
        """Writes the `.env` lines under a heading to that file, with values for their blanks."""
        [text] = [block.text for block in self._blocks(heading, "dotenv")]
        for blank, value in own_values.items():
            assert blank in text
            text = text.replace(blank, value)
        self.world.write(".env", text)

    def copy_files(self, heading, *names):
        """Saves the examples of CSV under a heading with these names."""
        for name, block in zip(names, self._blocks(heading, "csv"), strict=True):
            self.world.write(name, block.text)

    def _blocks(self, heading, *languages):
        blocks = [
            block
            for block in BLOCKS
            if (block.page, block.heading) == (self.page, heading) and block.language in languages
        ]
        assert blocks, f"{self.page} has no such example under {heading!r}"
        return blocks

    def _as_in_the_manual(self, output):
        output = _PROGRESS.sub("", output)
        for real, stand_in in self.stand_ins.items():
            output = output.replace(real, stand_in)
        return output


def shows(example, printed):
    """Whether an example shows this output. It may wrap lines, and leave some out as `...`."""
    parts = re.split(r"^ *\.\.\.$", example, flags=re.MULTILINE)
    pattern = ".*".join(re.escape(_plain(part)) for part in parts)
    return bool(re.fullmatch(pattern, _plain(printed)))


def _plain(text):
    return " ".join(_INCIDENTAL.sub("?", text).split())
