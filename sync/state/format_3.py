"""The step from format 2 to format 3, which stores facts by name.

Format 2 kept baselines and the timeline as JSON arrays, and open items as sentences. This step
works on plain JSON and not on the model's classes, so that it stays right when those change.
"""

import json
import re
import sqlite3
from collections import Counter
from typing import Any

from sync.model.positional import person_by_name, required_by_name, with_cycles_by_name
from sync.state.format_3_decisions import add_decisions
from sync.state.format_3_deliveries import add_the_log_of_deliveries
from sync.state.format_3_history import compact_the_history
from sync.state.format_3_records import add_records
from sync.state.format_3_resets import mark_requested_resets

_TIMELINE = """
    CREATE TABLE timeline (              -- a row whenever a run leaves an account otherwise
        number INTEGER PRIMARY KEY,
        account TEXT NOT NULL,
        day TEXT NOT NULL,
        person TEXT,                     -- NULL, with all that follow: closed or gone
        first_name TEXT,
        last_name TEXT,
        email TEXT,
        details TEXT,                    -- JSON, as in links
        required TEXT,                   -- JSON, as in the person's baseline
        working INTEGER,
        ignored INTEGER,
        held INTEGER,
        in_doubt INTEGER,                -- the account may be somebody else's
        resets TEXT                      -- JSON
    )"""
_PAST_EQUIVALENTS = """
    CREATE TABLE past_equivalents (      -- a row whenever the config's equivalents change
        number INTEGER PRIMARY KEY,
        day TEXT NOT NULL,
        equivalents TEXT NOT NULL        -- JSON
    )"""
_EXPORT_ROWS = """
    CREATE TABLE export_rows (           -- each exported file, as it was last accepted
        place TEXT NOT NULL,             -- the file's place in the config
        key TEXT NOT NULL,               -- an HR id, or the key of a joined file
        checksum INTEGER NOT NULL,
        PRIMARY KEY (place, key)
    ) WITHOUT ROWID"""
_EXPORTS = """
    CREATE TABLE exports (               -- a row whenever an accepted file has changed
        number INTEGER PRIMARY KEY,
        place TEXT NOT NULL,
        day TEXT NOT NULL,
        columns TEXT NOT NULL,
        earlier TEXT NOT NULL            -- JSON: the checksums that the changed rows had before
    )"""

# These are the sentences of release 0.2.0, and don't follow later changes to the wording.
_DATE_DOUBTS = {
    "active_but_ended": r"has not left by status, but has the end date (?P<end>[\d-]+),",
    "rehired_but_inactive": r"was rehired on (?P<start>[\d-]+),",
    "inactive_early_and_open": r"has left by status, but works until (?P<end>[\d-]+), and keeps",
    "inactive_early_and_closed": r"has left by status, but works until (?P<end>[\d-]+), and has",
    "start_far_ahead": r"does not start until (?P<start>[\d-]+), and so",
    "end_just_before_start": (
        r"has an end date \((?P<end>[\d-]+)\) just before the start \((?P<start>[\d-]+)\)"
    ),
    "open_long_before_start": r"does not start until (?P<start>[\d-]+), but",
}
# A value that was escaped or cut short for display can't be read back, and does not match.
_EDIT = r'change (\w+) from "((?:(?!\.\.\.)[^"\\…])*)" to "((?:(?!\.\.\.)[^"\\…])*)"'
_STEP = rf"for (?P<email>\S+), (?P<parts>(?:(?:[dr]eactivate the account|{_EDIT})(?:, | and )?)+)\."


def to_format_3(db: sqlite3.Connection) -> None:
    """Rewrites a state of format 2 as one of format 3, within the caller's transaction."""
    _name_the_baselines(db)
    _give_the_timeline_columns(db)
    _turn_open_items_into_problems(db)
    _add_what_tells_people_apart(db)
    _add_the_history_of_exports(db)
    compact_the_history(db)
    add_records(db)
    mark_requested_resets(db)
    _count_lost_completions(db)
    add_decisions(db)
    add_the_log_of_deliveries(db)


def _count_lost_completions(db: sqlite3.Connection) -> None:
    db.execute(
        """
        CREATE TABLE lost_completions (      -- counted beside this state, and not in it. One row
            lost INTEGER NOT NULL,
            to_load INTEGER NOT NULL         -- those that imports have not made up for
        )"""
    )
    db.execute("INSERT INTO lost_completions VALUES (0, 0)")


def _add_the_history_of_exports(db: sqlite3.Connection) -> None:
    db.execute(_EXPORT_ROWS)
    db.execute(_EXPORTS)


def _add_what_tells_people_apart(db: sqlite3.Connection) -> None:
    db.execute(
        """
        CREATE TABLE former_accounts (       -- their completions count for another account
            account TEXT PRIMARY KEY,
            person TEXT NOT NULL,            -- these four say whose it was
            first_name TEXT NOT NULL,
            last_name TEXT NOT NULL,
            email TEXT NOT NULL,
            successor TEXT                   -- that person's account now, once it is known
        ) WITHOUT ROWID"""
    )
    db.execute("CREATE INDEX former_accounts_by_successor ON former_accounts (successor)")
    db.execute(
        """
        CREATE TABLE different_people (      -- a human has said that it is not their account
            person TEXT NOT NULL,
            account TEXT NOT NULL,
            PRIMARY KEY (person, account)
        ) WITHOUT ROWID"""
    )
    # The first is as the event gave it. The others go with `person` and `person_name`.
    for column in ("last_name", "person_last_name", "person_email"):
        db.execute(f"ALTER TABLE completions ADD COLUMN {column} TEXT NOT NULL DEFAULT ''")


def _name_the_baselines(db: sqlite3.Connection) -> None:
    for rowid, text in db.execute("SELECT rowid, baseline FROM baseline").fetchall():
        baseline = _compact(with_cycles_by_name(json.loads(text)))
        db.execute("UPDATE baseline SET baseline = ? WHERE rowid = ?", (baseline, rowid))
    # Format 2 knew that an account might be somebody else's only from a hold of these causes.
    query = "SELECT subject FROM open_items WHERE kind IN ('name_mismatch', 'shared_id')"
    in_doubt = {id for (id,) in db.execute(query)}
    for id, text in db.execute("SELECT person, baseline FROM people").fetchall():
        person = person_by_name(json.loads(text))
        if id in in_doubt:
            person["account_in_doubt"] = True
        db.execute("UPDATE people SET baseline = ? WHERE person = ?", (_compact(person), id))


def _give_the_timeline_columns(db: sqlite3.Connection) -> None:
    db.execute("ALTER TABLE timeline RENAME TO timeline_2")
    db.execute(_TIMELINE)
    db.execute(_PAST_EQUIVALENTS)
    db.execute(
        "INSERT INTO past_equivalents SELECT number, day, entry FROM timeline_2 WHERE account = ''"
    )
    query = "SELECT number, account, day, entry FROM timeline_2 WHERE account != ''"
    for number, account, day, entry in db.execute(query):
        db.execute(
            "INSERT INTO timeline (number, account, day) VALUES (?, ?, ?)", (number, account, day)
        )
        if entry is not None:
            db.execute(
                """
                UPDATE timeline SET person = :person, first_name = :first_name,
                    last_name = :last_name, email = :email, details = :details,
                    required = :required, working = :working, resets = :resets,
                    ignored = 0, held = 0, in_doubt = 0
                WHERE number = :number
                """,
                _timeline_columns(entry) | {"number": number},
            )
    db.execute("DROP TABLE timeline_2")
    db.execute("CREATE INDEX timeline_by_account ON timeline (account)")


def _timeline_columns(entry: str) -> dict[str, object]:
    person, first_name, last_name, email, details, required, working, resets = json.loads(entry)
    named_resets = [
        {"content": content, "at": at, "renews": renews}
        for content, at, renews in json.loads(resets)
    ]
    return {
        "person": person,
        "first_name": first_name,
        "last_name": last_name,
        "email": email,
        "details": details,
        "required": _compact([required_by_name(item) for item in json.loads(required)]),
        "working": bool(working),
        "resets": _compact(named_resets),
    }


def _turn_open_items_into_problems(db: sqlite3.Connection) -> None:
    """Converts each row of `open_items` from format 2's text to format 3's structured problem.

    Most rows only wrap their old message, until a run finds the problem again. For doubtful dates
    and most manual steps, the details are parsed out of the message, so that the first run can tell
    whether they have changed.
    """
    items = [
        json.loads(text) for (text,) in db.execute("SELECT item FROM open_items ORDER BY rowid")
    ]
    to_close = _people_to_close_by_hand(db)
    db.execute("DELETE FROM open_items")
    steps_in_all = Counter(old["person"] for old in items if old["kind"] == "manual_step")
    manual_steps: Counter[str] = Counter()
    for old in items:
        subject, person = old["subject"], old["person"]
        if old["type"] == "failure":
            problem = _failure(old)
        elif old["type"] == "concern":
            problem = _doubtful_dates(old) or _concern(old)
        elif old["kind"] == "manual_step":
            # The subject had the step's sentence in it. Steps are numbered now.
            manual_steps[person] += 1
            subject = f"{person} step {manual_steps[person]}"
            problem = _hold(old, harms=int(person in to_close))
            # The next run may number several steps in another order, so those keep their sentences.
            if steps_in_all[person] == 1 and (step := _manual_step(old)):
                problem["reasons"] = [step]
        else:
            # The stake was the hold's message, followed by a sentence for each consequence.
            problem = _hold(old, harms=len(old["stake"]) - 1 if old.get("stake") else None)
        item = {
            "problem": problem,
            "subject": subject,
            "since": old["since"],
            "until": old.get("until"),
            "logged": old.get("logged", False),
            "notified": old.get("notified"),
            "acknowledged": old.get("acknowledged", False),
        }
        row = old["type"], old["kind"], subject, _compact(item)
        db.execute("INSERT INTO open_items VALUES (?, ?, ?, ?)", row)


def _people_to_close_by_hand(db: sqlite3.Connection) -> set[str]:
    query = """
        SELECT person FROM steps
        WHERE json_extract(change, '$.before.active') AND NOT json_extract(change, '$.after.active')
    """
    return {person for (person,) in db.execute(query)}


def _failure(old: dict[str, Any]) -> dict[str, object]:
    if old["kind"] == "run":
        return {"problem": "RunFailed", "error": old["message"]}
    return {"problem": "ChangeFailed", "who": _who(old), "error": old["message"]}


def _doubtful_dates(old: dict[str, Any]) -> dict[str, object] | None:
    """Returns a stored problem about a person's doubtful dates as format 3's structured JSON.

    `old` is the problem as format 2 stored it, and the dates are parsed out of its text. The result
    is `None` if it is another kind of problem, or its text is not recognised.
    """
    if old["kind"] == "doubtful_dates" and old["stake"]:
        for doubt, pattern in _DATE_DOUBTS.items():
            if days := re.match(pattern, old["stake"][0]):
                facts = {"problem": "DoubtfulDates", "who": _who(old), "doubt": doubt}
                return {**facts, **days.groupdict()}
    return None


def _manual_step(old: dict[str, Any]) -> dict[str, object] | None:
    """Returns a stored request for a change by hand on the platform as format 3's structured JSON.

    `old` is the request as format 2 stored it, and the details are parsed out of its message. The
    result is `None` unless the message only asks to open, close or edit an account.
    """
    step = re.fullmatch(_STEP, old["message"])
    if step is None:
        return None
    first_word = step["parts"].split()[0]
    return {
        "problem": "ManualStepNeeded",
        "person": old["person"],
        "email": step["email"],
        "opens": {"reactivate": True, "deactivate": False}.get(first_word),
        "edits": [
            {"field": field, "old": before, "new": after}
            for field, before, after in re.findall(_EDIT, step["parts"])
        ],
        "remove": [],
        "reset": [],
    }


def _concern(old: dict[str, Any]) -> dict[str, object]:
    return {
        "problem": "WordedConcern",
        "stored_kind": old["kind"],
        "stored_subject": old["subject"],
        "stored_stake": old["stake"],
        "who": _who(old),
        "message": old["message"],
        "fix": old["fix"],
        "once": old["until"] is not None,
    }


def _hold(old: dict[str, Any], harms: int | None) -> dict[str, object]:
    reason = {
        "problem": "WordedReason",
        "stored_cause": old["kind"],
        "message": old["message"],
        "fix": old.get("fix", ""),
        "harms": harms,
    }
    return {"problem": "Held", "who": _who(old), "rows": [], "reasons": [reason]}


def _who(old: dict[str, Any]) -> dict[str, str]:
    return {"id": old["person"], "name": old["name"]}


def _compact(value: object) -> str:
    """Returns JSON in the form that pydantic and SQLite write, so that equal values stay equal."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
