"""From a file to a `Config`, or to a list of everything that is wrong with it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sync.config.document import Document, Place, Value
from sync.config.roster import RosterConfig
from sync.config.schema import Config
from sync.config.section import Section
from sync.config.target import PLATFORMS, credential_keys, keys_class
from sync.errors import InputError
from sync.text import listed, quoted, suggestion

S = TypeVar("S", bound=Section)

_OPTIONAL = {"events", "notify", "login"}
_EXPECTED = {
    "missing": "this key is required. Add it.",
    "too_short": "the list is empty. Give at least one value.",
    "string_too_short": "the value is empty. Give one.",
    "string_type": "this should be a single value. If it has braces or a colon, put it in quotes.",
    "path_type": "this should be a file's path. Put it in quotes.",
    "model_type": "this should be a section. Write `key: value` lines, indented under it.",
    "dict_type": "this should be a mapping. Write `{key: value}`.",
    "tuple_type": "this should be a list. Start each item with a dash.",
    "int_parsing": "this should be a whole number. Write digits alone.",
    "float_parsing": "this should be a number. Write digits alone.",
}


def load_config(path: str | Path = "roster-sync.yaml", *, offline: bool = False) -> Config:
    """Reads and validates a config. With `offline`, its `target` may be incomplete."""
    document = Document(Path(path))
    unset = _unset_variables(document, offline)
    needed = (each for section in unset if section not in _OPTIONAL for each in unset[section])
    problems = [*document.problems, *needed]
    data = _without_blank_keys(document.data, Config)
    context = {"path": document.path, "folder": document.path.parent, "unset": unset}
    try:
        config = Config.model_validate(data, context=context)
    except ValidationError as error:
        problems += _described(error.errors(), document)
    if isinstance(data, dict) and data.get("roster") and data.get("rosters"):
        problems.append(document.at(("rosters",), "give this or `roster`, and not both."))
    if not offline:
        problems += _missing_target_keys(data, document)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return config


def salvage(path: Path, key: str, section: type[S]) -> S:
    """One section of a config that is broken elsewhere, so that someone can be told."""
    try:
        data = _without_blank_keys(Document(path).data[key], section)
        return section.model_validate(data, context={"folder": path.parent})
    except (InputError, KeyError, ValidationError):
        return section()


def _unset_variables(document: Document, offline: bool) -> dict[str, list[str]]:
    """Messages by section."""
    unset: dict[str, list[str]] = {}
    for place, name in document.unset.items():
        if not (offline and place[0] == "target" and place[-1] in credential_keys()):
            problem = f"the environment has no {name}. Set it there, or in .env beside this file."
            # Only a command that fetches a roster needs these.
            section = "login" if offline and {"login", "pgp"} & {*place} else str(place[0])
            unset.setdefault(section, []).append(document.at(place, problem))
    return unset


def _missing_target_keys(data: Value, document: Document) -> Iterator[str]:
    target = data.get("target", {}) if isinstance(data, dict) else {}
    if isinstance(target, dict):
        for key in (
            "url",
            *(keys_class(target).required if target.get("type", "academy") in PLATFORMS else ()),
        ):
            if not target.get(key) and ("target", key) not in document.unset:
                yield document.at(("target", key), _EXPECTED["missing"])


def _without_blank_keys(data: Value, section: type[Section] | None) -> Value:
    """A known key with nothing after its colon counts as left out."""
    if section is None or isinstance(data, str):
        return data
    if isinstance(data, list):
        return [_without_blank_keys(item, section) for item in data]
    if (named := data.get("rosters")) and section is Config and isinstance(named, dict):
        rosters: Value = {name: _without_blank_keys(it, RosterConfig) for name, it in named.items()}
        rest = _without_blank_keys({key: data[key] for key in data if key != "rosters"}, Config)
        return {**rest, "rosters": rosters} if isinstance(rest, dict) else rest
    return {
        key: _without_blank_keys(value, _section_at((key,), section))
        for key, value in data.items()
        if value != "" or key not in section.known_keys()
    }


def _section_at(place: Place, section: type[Section] | None = Config) -> type[Section] | None:
    if place[:1] == ("rosters",):
        place = ("roster", *place[2:])
    for key in place:
        if section and isinstance(key, str):
            field = section.model_fields.get(key)
            kinds = (field.annotation, *get_args(field.annotation)) if field else ()
            section = next(
                (kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)),
                None,
            )
    return section


def _described(errors: list[ErrorDetails], document: Document) -> Iterator[str]:
    places = [error["loc"] for error in errors]
    for error in errors:
        place = error["loc"]
        # A list whose only item is wrong is also reported as empty.
        echo = error["type"] == "too_short" and place in (other[:-1] for other in places)
        # `roster` is made from the first of `rosters`, and has its mistakes.
        echo |= place[:1] == ("roster",) and bool(document.data.get("rosters"))
        if not echo and place not in document.unset:
            yield document.at(place, _problem(error))


def _problem(error: ErrorDetails) -> str:
    """Repeats the user's value only for keys with fixed choices, so never a secret."""
    *parent, key = error["loc"] or ("",)
    match error["type"]:
        case "extra_forbidden":
            known = (_section_at(tuple(parent)) or Config).known_keys()
            return "no such key. " + suggestion(
                str(key), known, f"The keys here are {listed(known, most=20)}."
            )
        case "literal_error":
            choices = re.findall(r"'([^']+)'", error["ctx"]["expected"])
            return f"{quoted(str(error['input']))} is not known. Use {listed(choices, last='or')}."
        case "value_error":
            return str(error["ctx"]["error"])
        case kind:
            return _EXPECTED.get(kind) or error["msg"].replace("Input", "this") + "."
