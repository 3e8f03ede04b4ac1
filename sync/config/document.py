"""Reads a YAML file into plain text, lists and dicts, and remembers the line of every key."""

import codecs
import io
import os
import re
from pathlib import Path

import yaml
from dotenv.parser import parse_stream

from sync.errors import InputError

Place = tuple[str | int, ...]
"""The keys and list indexes that lead from the top of the config to one value."""
Value = str | list["Value"] | dict[str, "Value"]

MOST_BYTES = 1_000_000
MOST_VALUES = 100_000
MOST_DEPTH = 20

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Document:
    """A config file's YAML as text, lists and dicts, with each `${VARIABLE}` filled in.

    Scalars stay text, since YAML would read `0123` as 83 and `NO` as false.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problems: list[str] = []
        self.unset: dict[Place, str] = {}
        """The name of each environment variable that is not set, by the place that uses it."""
        self._lines: dict[Place, int] = {}
        self._value_count = 0
        self._character_count = 0
        root = self._compose()
        self._variables = _variables(path.parent / ".env")
        if not isinstance(root, yaml.MappingNode):
            raise InputError(
                f"{path}: the file has no settings. Write a config with `roster-sync init ROSTER`."
            )
        self.data = self._mapping(root, place=())

    def at(self, place: Place, problem: str) -> str:
        """Returns the problem as a message that begins with the file, line and key of `place`.

        `place` is the path of keys and list indexes that leads to a value in the config.
        """
        known = place
        while known and known not in self._lines:
            known = known[:-1]
        line = f" line {self._lines[known]}" if known else ""
        # In a list without its brackets, a URL becomes a key. It may be a secret.
        keys = [key for key in place if isinstance(key, str)]
        dotted = ".".join("(a URL)" if "://" in key else key for key in keys)
        return f"{self.path}{line}: {dotted}: {problem}"

    def _compose(self) -> yaml.Node | None:
        """Parses the file into YAML nodes, and returns the root, or `None` for an empty file."""
        if not self.path.exists():
            raise InputError(
                f"{self.path}: no such config file. Name yours with --config, "
                "or write one with `roster-sync init ROSTER`."
            )
        text = _read_text(self.path)
        try:
            node: yaml.Node | None = yaml.compose(text, Loader=yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            # The error's own text shows the line, which might hold a secret.
            line = f" line {error.problem_mark.line + 1}" if error.problem_mark else ""
            cause = re.sub(r" '\w[^']+'", "", error.problem or "")
            raise InputError(
                f"{self.path}{line}: not valid YAML ({cause}). Indent with spaces, and put quotes "
                "around a value that has any of { } [ ] : # * %."
            ) from None
        except yaml.YAMLError:
            raise InputError(f"{self.path}: has control characters. Save it as text.") from None
        except RecursionError:
            raise _too_big(self.path) from None
        return node

    def _value(self, node: yaml.Node, place: Place) -> Value:
        """Converts a YAML node to text, a list or a dict, with each `${VARIABLE}` filled in.

        `place` is the path of keys that leads to the node. Text that uses an unset variable becomes
        blank, and the variable is recorded in `unset`.
        """
        self._value_count += 1
        self._character_count += len(node.value)
        if (
            self._value_count > MOST_VALUES
            or self._character_count > 2 * MOST_BYTES
            or len(place) > MOST_DEPTH
        ):
            raise _too_big(self.path)
        self._lines.setdefault(place, node.start_mark.line + 1)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, (*place, index)) for index, item in enumerate(node.value)]
        for name in _VARIABLE.findall(node.value):
            if name not in self._variables:
                self.unset[place] = name
                return ""
        return _VARIABLE.sub(lambda found: self._variables[found[1]], node.value).strip()

    def _mapping(self, node: yaml.MappingNode, place: Place) -> dict[str, Value]:
        mapping: dict[str, Value] = {}
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                self.problems.append(self.at(place, "a key is not plain text. Put it in quotes."))
                continue
            key = key_node.value
            here = (*place, key)
            self._lines[here] = key_node.start_mark.line + 1
            if key in mapping:
                self.problems.append(self.at(here, "this key is given twice. Keep one."))
            mapping[key] = self._value(value_node, here)
        return mapping


def _variables(path: Path) -> dict[str, str]:
    """Returns the variables of the `.env` file at `path`, overridden by the environment's.

    The file is there for cron, which sets almost no variables. Blank values are left out.
    """
    values = {}
    text = _read_text(path) if path.is_file() else ""
    for entry in parse_stream(io.StringIO(text)):
        if entry.error:
            raise InputError(
                f"{path} line {entry.original.line}: this is not NAME=value. "
                "Put single quotes round a value with spaces or a #."
            )
        if entry.key and entry.value:
            values[entry.key] = entry.value
    return values | {name: value for name, value in os.environ.items() if value}


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise _too_big(path)
        # Windows PowerShell writes UTF-16.
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check its path and permissions."
        ) from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: the text is not UTF-8. Save the file as UTF-8.") from None


def _too_big(path: Path) -> InputError:
    return InputError(
        f"{path}: too large for a config (the limits are {MOST_BYTES:,} bytes, and "
        f"{MOST_VALUES:,} values {MOST_DEPTH} deep with aliases expanded). "
        "Check that it is the right file."
    )
