"""Loads a config file into a `Config`, or reports everything that is wrong with the file."""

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

_OPTIONAL_SECTIONS = {"events", "notify", "login"}
"""The sections in which an unset environment variable doesn't stop the config from loading."""
_MESSAGE_BY_ERROR_TYPE = {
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
    """Reads and validates a config file, or raises an `InputError` with all its problems.

    `offline` is for commands that don't connect to the platform. With it, the `target` section may
    lack the platform's address and credentials.
    """
    document = Document(Path(path))
    unset = _unset_variables(document, offline)
    problems = list(document.problems)
    for section, messages in unset.items():
        if section not in _OPTIONAL_SECTIONS:
            problems += messages
    data = _without_blank_keys(document.data, Config)
    context = {"path": document.path, "folder": document.path.parent, "unset": unset}
    try:
        config = Config.model_validate(data, context=context)
    except ValidationError as error:
        problems += _described(error.errors(), document)
        if not problems:  # A variable that is not set has left a required key blank.
            problems += [message for messages in unset.values() for message in messages]
    if isinstance(data, dict) and data.get("roster") and data.get("rosters"):
        problems.append(
            document.at(
                ("rosters",),
                "a config has either `roster` or `rosters`, but not both. Remove one of them.",
            )
        )
    if not offline:
        problems += _missing_target_keys(data, document)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return config


def salvage(path: Path, key: str, section: type[S]) -> S:
    """Returns the section under `key` from a config file that may be broken elsewhere.

    Any of the section's keys that is wrong gets its default, and so do all if the file can't be
    parsed. This lets a notification go out about the broken config.
    """
    context = {"folder": path.parent}
    try:
        data = _without_blank_keys(Document(path).data[key], section)
    except (InputError, KeyError):
        return section()
    try:
        return section.model_validate(data, context=context)
    except ValidationError as error:
        if not isinstance(data, dict):
            return section()
        wrong = {each["loc"][0] for each in error.errors()}
    sound = {name: value for name, value in data.items() if name not in wrong}
    return section.model_validate(sound, context=context)


def _unset_variables(document: Document, offline: bool) -> dict[str, list[str]]:
    """Returns a message for each environment variable that is needed but not set, by section.

    `offline` is for commands that don't connect to the platform. With it, the platform's address
    and secrets are not needed, and the variables for fetching or decrypting a roster are listed
    under "login".
    """
    unset: dict[str, list[str]] = {}
    for place, name in document.unset.items():
        if offline and place[0] == "target" and place[-1] in credential_keys():
            continue
        section = str(place[0])
        if offline and ("login" in place or "pgp" in place):
            section = "login"  # Only a command that fetches a roster needs these variables.
        problem = f"the environment has no {name}. Set it there, or in .env beside this file."
        unset.setdefault(section, []).append(document.at(place, problem))
    return unset


def _missing_target_keys(data: Value, document: Document) -> Iterator[str]:
    """Yields a message for each key that the platform requires and the `target` section lacks."""
    target = data.get("target", {}) if isinstance(data, dict) else {}
    if not isinstance(target, dict):
        return
    required = ["url"]
    if target.get("type", "academy") in PLATFORMS:
        required += keys_class(target).required
    for key in required:
        place = ("target", key)
        if not target.get(key) and place not in document.unset:
            yield document.at(place, _MESSAGE_BY_ERROR_TYPE["missing"])


def _without_blank_keys(data: Value, section: type[Section] | None) -> Value:
    """Returns config data without the keys that have no value, so that their defaults apply.

    `section` is the class that the data is for. A blank key that it doesn't know is kept, so that
    validation can report the key.
    """
    if section is None or isinstance(data, str):
        return data
    if isinstance(data, list):
        return [_without_blank_keys(item, section) for item in data]
    kept: dict[str, Value] = {}
    for key, value in data.items():
        if section is Config and key == "rosters" and isinstance(value, dict):
            kept[key] = {
                name: _without_blank_keys(roster, RosterConfig) for name, roster in value.items()
            }
        elif value != "" or key not in section.known_keys():
            kept[key] = _without_blank_keys(value, _section_at((key,), section))
    return kept


def _section_at(place: Place, section: type[Section] | None = Config) -> type[Section] | None:
    """Returns the class of the config section that the keys in `place` lead to from `section`.

    The result is `None` if the keys don't lead to a section.
    """
    if place[:1] == ("rosters",):
        # Each named roster has the same keys as `roster`.
        place = ("roster", *place[2:])
    for key in place:
        if section and isinstance(key, str):
            section = _subsection(section, key)
    return section


def _subsection(section: type[Section], key: str) -> type[Section] | None:
    """Returns the class of the section that is nested under `key`, or `None` if there is none.

    For a key that has a list of sections, it returns the class of the list's items.
    """
    field = section.model_fields.get(key)
    if field is None:
        return None
    for kind in (field.annotation, *get_args(field.annotation)):
        if isinstance(kind, type) and issubclass(kind, Section):
            return kind
    return None


def _described(errors: list[ErrorDetails], document: Document) -> Iterator[str]:
    """Yields a message for each of pydantic's errors, except those that repeat another problem."""
    parents_of_errors = {error["loc"][:-1] for error in errors}
    for error in errors:
        place = error["loc"]
        if error["type"] == "too_short" and place in parents_of_errors:
            continue  # A list whose only item is wrong is also reported as empty.
        if place[:1] == ("roster",) and document.data.get("rosters"):
            continue  # `roster` is made from the first of `rosters`, and has the same mistakes.
        if place not in document.unset:
            yield document.at(place, _problem(error))


def _problem(error: ErrorDetails) -> str:
    """Returns one of pydantic's errors in plain words, with the fix.

    The words here repeat the user's value only for a key with fixed choices, which is never a
    secret.
    """
    *parent, key = error["loc"] or ("",)
    match error["type"]:
        case "extra_forbidden":
            section = _section_at(tuple(parent)) or Config
            known = section.known_keys()
            all_keys = f"The keys here are {listed(known, most=20)}."
            return "no such key. " + suggestion(str(key), known, otherwise=all_keys)
        case "literal_error" | "enum":
            choices = re.findall(r"'([^']+)'", error["ctx"]["expected"])
            return f"{quoted(str(error['input']))} is not known. Use {listed(choices, last='or')}."
        case "value_error":
            return str(error["ctx"]["error"])
        case kind if kind in _MESSAGE_BY_ERROR_TYPE:
            return _MESSAGE_BY_ERROR_TYPE[kind]
        case _:
            return error["msg"].replace("Input", "this") + "."
