"""A YAML file as plain text, lists and dicts, with the line of every key."""

from __future__ import annotations

import os
import re
from pathlib import Path

import yaml
from charset_normalizer import from_bytes

from sync.errors import InputError

Place = tuple[str | int, ...]
Value = str | list["Value"] | dict[str, "Value"]

MOST_BYTES = 1_000_000
MOST_VALUES = 100_000
MOST_DEPTH = 20

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Document:
    """Scalars stay text, since YAML would read `0123` as 83 and `NO` as false."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problems: list[str] = []
        self.unset: dict[Place, str] = {}
        """The environment variable that each place needs and doesn't have."""
        self._lines: dict[Place, int] = {}
        self._values = self._characters = 0
        root = self._compose()
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path}: no settings here. `roster-sync init ROSTER` writes them.")
        self.data = self._mapping(root, ())

    def at(self, place: Place, problem: str) -> str:
        """`problem`, after the file, the line and the key that it is about."""
        known = place
        while known and known not in self._lines:
            known = known[:-1]
        line = f" line {self._lines[known]}" if known else ""
        keys = ".".join(key for key in place if isinstance(key, str))
        return f"{self.path}{line}: {keys}: {problem}"

    def _compose(self) -> yaml.Node | None:
        try:
            with self.path.open("rb") as file:
                data = file.read(MOST_BYTES + 1)
        except FileNotFoundError:
            raise InputError(
                f"{self.path}: no such config file. Name yours with --config, "
                "or write one with `roster-sync init ROSTER`."
            ) from None
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be read ({error.strerror}). Check its path and permissions."
            ) from None
        if len(data) > MOST_BYTES:
            raise self._too_big()
        text = from_bytes(data, cp_isolation=["utf_8", "utf_16", "utf_32"], threshold=1).best()
        if text is None or (text.encoding != "utf_8" and not text.bom):
            raise InputError(f"{self.path}: the text is not UTF-8. Save the file as UTF-8.")
        try:
            node: yaml.Node | None = yaml.compose(str(text), Loader=yaml.BaseLoader)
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
            raise self._too_big() from None
        return node

    def _value(self, node: yaml.Node, place: Place) -> Value:
        self._values += 1
        self._characters += len(node.value)
        if (
            self._values > MOST_VALUES
            or self._characters > 2 * MOST_BYTES
            or len(place) > MOST_DEPTH
        ):
            raise self._too_big()
        self._lines.setdefault(place, node.start_mark.line + 1)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, (*place, index)) for index, item in enumerate(node.value)]
        for name in _VARIABLE.findall(node.value):
            if not os.environ.get(name):
                self.unset[place] = name
                return ""
        return _VARIABLE.sub(lambda found: os.environ[found[1]], node.value).strip()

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

    def _too_big(self) -> InputError:
        return InputError(
            f"{self.path}: too large for a config (the limits are {MOST_BYTES:,} bytes, and "
            f"{MOST_VALUES:,} values {MOST_DEPTH} deep with aliases expanded). "
            "Check that it is the right file."
        )
