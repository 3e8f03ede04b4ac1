"""The database's format, as the steps that lead to it. Step N turns format N - 1 into format N.

A released step is never edited. All the changes of one release go into one step, so that a user
migrates once.
"""

import sqlite3
from collections.abc import Callable

from sync.state.format_3 import to_format_3

Step = str | Callable[[sqlite3.Connection], None]
"""One step of the schema: SQL statements, or a function where SQL would be hard to read."""

APPLICATION_ID = 0x52535943  # "RSYC", in the file's header.

STEPS: tuple[Step, ...] = (
    """
    CREATE TABLE identity (
        id TEXT NOT NULL,
        type TEXT NOT NULL,
        url TEXT NOT NULL,
        client TEXT NOT NULL
    );
    CREATE TABLE links (
        person TEXT PRIMARY KEY,
        account TEXT NOT NULL UNIQUE,
        active INTEGER NOT NULL,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL,
        external_id TEXT NOT NULL,
        details TEXT NOT NULL,           -- JSON: the profile's other fields
        read_at REAL NOT NULL,
        absent_since TEXT,
        vouched INTEGER NOT NULL DEFAULT 0,
        contested INTEGER NOT NULL DEFAULT 0,
        created INTEGER NOT NULL DEFAULT 0,
        linked_at REAL NOT NULL
    );
    CREATE INDEX links_by_email ON links (email COLLATE NOCASE);
    CREATE TABLE doubts (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE steps (                 -- manual steps that wait for `done`
        person TEXT NOT NULL,
        plan TEXT NOT NULL,              -- a one-off plan's id, or '' if the roster calls for it
        change TEXT NOT NULL,            -- JSON, as in a saved plan
        PRIMARY KEY (person, plan)
    );
    CREATE TABLE accountless (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE content (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        sku TEXT NOT NULL,
        name TEXT NOT NULL
    );
    CREATE TABLE enrolments (
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        sure INTEGER NOT NULL,           -- 0: a write about it was never confirmed
        since REAL NOT NULL,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
    CREATE TABLE pins (                  -- enrolments made on request
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
    CREATE TABLE resets (                -- the latest re-enrolment
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        at REAL NOT NULL,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
    CREATE TABLE completions (
        subject TEXT NOT NULL,           -- the first of account, external_id and email
        content TEXT NOT NULL,           -- the SKU, in lower case
        at REAL NOT NULL,
        account TEXT NOT NULL,           -- these four as the event gave them
        external_id TEXT NOT NULL,
        email TEXT NOT NULL,
        first_name TEXT NOT NULL,
        owner TEXT,                      -- the account that it was attributed to
        received_at REAL NOT NULL,
        live INTEGER NOT NULL,           -- 0: imported from a file
        PRIMARY KEY (subject, content, at)
    ) WITHOUT ROWID;
    CREATE TABLE other_events (
        sha256 BLOB PRIMARY KEY,
        type TEXT NOT NULL,
        body TEXT NOT NULL,
        received_at REAL NOT NULL
    );
    CREATE TABLE runs (
        number INTEGER PRIMARY KEY,
        command TEXT NOT NULL,
        operator TEXT NOT NULL,
        started_at REAL NOT NULL,
        finished_at REAL,
        exit_code INTEGER,
        plan TEXT NOT NULL,
        roster TEXT NOT NULL,
        roster_sha256 TEXT NOT NULL,
        everyone INTEGER NOT NULL,
        undoes INTEGER REFERENCES runs,
        forced INTEGER NOT NULL,
        planned INTEGER NOT NULL,
        held INTEGER NOT NULL,
        stopped TEXT NOT NULL DEFAULT '',
        report TEXT NOT NULL DEFAULT ''
    );
    CREATE TABLE holds (                 -- those of the latest run
        subject TEXT NOT NULL,           -- the id or, on a row without one, a count and the name
        cause TEXT NOT NULL,
        message TEXT NOT NULL,
        announced INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (subject, cause)
    ) WITHOUT ROWID;
    CREATE TABLE names (                 -- of locations, for the history
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE changes (
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        account TEXT NOT NULL,
        change TEXT NOT NULL,            -- JSON, as in a saved plan
        verdict TEXT NOT NULL,
        detail TEXT NOT NULL,
        PRIMARY KEY (run, person)
    );
    CREATE INDEX changes_by_person ON changes (person);
    CREATE INDEX setbacks ON changes (person, run) WHERE verdict IN ('failed', 'unfinished');
    CREATE INDEX changes_by_account ON changes (account);
    CREATE TABLE writes (
        number INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        verb TEXT NOT NULL,
        content TEXT NOT NULL,           -- JSON: ids
        fingerprint BLOB NOT NULL,
        write TEXT,                      -- JSON, kept until the outcome is settled
        sent_at REAL NOT NULL,
        answered_at REAL,
        reply TEXT                       -- NULL: not answered, or the run died
    );
    CREATE INDEX writes_by_person ON writes (person);
    CREATE INDEX writes_by_fingerprint ON writes (fingerprint);
    CREATE INDEX unsettled_writes ON writes (number) WHERE write IS NOT NULL;
    """,
    """
    CREATE TABLE baseline (              -- of the last accepted run of everyone. One row
        baseline TEXT NOT NULL           -- JSON, as in a saved plan
    );
    CREATE TABLE people (
        person TEXT PRIMARY KEY,
        baseline TEXT NOT NULL,          -- JSON, as in a saved plan
        run INTEGER NOT NULL             -- the run that stored it
    ) WITHOUT ROWID;
    CREATE TABLE open_items (            -- holds, concerns and failures
        type TEXT NOT NULL,
        kind TEXT NOT NULL,
        subject TEXT NOT NULL,
        item TEXT NOT NULL,              -- JSON
        PRIMARY KEY (type, kind, subject)
    );
    INSERT INTO open_items
    SELECT 'hold', kind, key, json_object(
        'type', 'hold', 'kind', kind, 'subject', key, 'message', message, 'since', day,
        'person', CASE WHEN subject GLOB '[0-9]*:*' THEN '' ELSE subject END,
        'name', coalesce(
            (SELECT first_name || ' ' || last_name FROM links WHERE person = subject), ''),
        'logged', json('true'), 'notified', CASE WHEN announced THEN day END)
    FROM (
        SELECT *,
            CASE WHEN cause LIKE '% %' THEN 'manual_step' ELSE cause END AS kind,
            CASE WHEN cause LIKE '% %' THEN subject || ' ' || cause ELSE subject END AS key,
            (SELECT date(started_at, 'unixepoch') FROM runs ORDER BY number DESC LIMIT 1) AS day
        FROM holds
    ) WHERE day NOT NULL;
    DROP TABLE holds;
    CREATE TABLE skus (                  -- every SKU that a catalog has had
        sku TEXT PRIMARY KEY,            -- in lower case
        content_id TEXT NOT NULL
    ) WITHOUT ROWID;
    INSERT OR REPLACE INTO skus SELECT lower(coalesce(nullif(sku, ''), id)), id FROM content;
    ALTER TABLE completions RENAME TO completions_1;
    CREATE TABLE completions (
        number INTEGER PRIMARY KEY,      -- in the order of arrival
        subject TEXT NOT NULL,           -- the first of account, external_id and email
        content TEXT NOT NULL,           -- the SKU, in lower case
        at REAL NOT NULL,
        account TEXT NOT NULL,           -- these four as the event gave them
        external_id TEXT NOT NULL,
        email TEXT NOT NULL,
        first_name TEXT NOT NULL,
        received_at REAL NOT NULL,
        live INTEGER NOT NULL,           -- 0: imported from a file
        content_id TEXT,
        owner TEXT,                      -- the account that it is tied to
        person TEXT,                     -- or, until they have one, the HR id
        person_name TEXT,                -- and the first name that went with it
        open INTEGER NOT NULL,           -- 1: its id or email may still tie it to someone
        UNIQUE (subject, content, at)
    );
    INSERT INTO completions
    SELECT NULL, subject, content, at, account, external_id, email, first_name, received_at, live,
        (SELECT content_id FROM skus WHERE sku = c.content),
        coalesce(
            (SELECT account FROM links WHERE account = c.account),
            (SELECT account FROM links WHERE account = c.owner),
            (SELECT account FROM links WHERE person = c.external_id),
            (SELECT account FROM links WHERE email = nullif(c.email, '') COLLATE NOCASE
                AND (NOT created OR fold(c.first_name) IN ('', fold(links.first_name)))),
            owner),
        NULL, NULL, 1
    FROM completions_1 AS c ORDER BY received_at;
    DROP TABLE completions_1;
    CREATE INDEX completions_by_owner ON completions (owner);
    CREATE INDEX completions_without_content ON completions (content) WHERE content_id IS NULL;
    ALTER TABLE resets ADD COLUMN renews REAL NOT NULL DEFAULT 0;
    UPDATE resets SET at = coalesce((    -- a reset dated in the future came before the next run
        SELECT min(resets.at, started_at) FROM runs WHERE number = 1 + (
            SELECT max(number) FROM runs WHERE started_at BETWEEN resets.at - 86400 AND resets.at)
    ), at) WHERE at > strftime('%s', 'now') + 86400;
    UPDATE resets SET renews = coalesce((
        SELECT max(min(c.at, received_at)) FROM completions AS c
        WHERE owner = resets.account AND received_at <= resets.at
        AND content_id = (SELECT id FROM content WHERE number = resets.content)
    ), 0);
    ALTER TABLE links ADD COLUMN edited TEXT NOT NULL DEFAULT '[]';
    ALTER TABLE steps ADD COLUMN asked_at REAL NOT NULL DEFAULT 0;
    ALTER TABLE steps ADD COLUMN overtakes INTEGER NOT NULL DEFAULT 0;
    UPDATE steps SET asked_at = coalesce((SELECT max(started_at) FROM runs), 0);
    ALTER TABLE runs ADD COLUMN planned_at REAL;
    CREATE TABLE missed_runs (           -- in the runs folder, and not in this state
        file TEXT PRIMARY KEY,
        day TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE missed_people (         -- whom those runs left with an open account
        person TEXT PRIMARY KEY,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE INDEX links_by_key ON links (lower(replace(account, '-', '')));
    CREATE TABLE rewrites (              -- values that the platform keeps in a form of its own
        account TEXT NOT NULL,
        field TEXT NOT NULL,
        sent TEXT NOT NULL,
        kept TEXT NOT NULL,
        PRIMARY KEY (account, field)
    ) WITHOUT ROWID;
    CREATE TABLE unreadable_events (
        number INTEGER PRIMARY KEY,
        body BLOB NOT NULL,
        problem TEXT NOT NULL,
        received_at REAL NOT NULL
    );
    CREATE TABLE timeline (              -- a row whenever a run leaves an account otherwise
        number INTEGER PRIMARY KEY,
        account TEXT NOT NULL,
        day TEXT NOT NULL,
        entry TEXT                       -- JSON. NULL: closed or gone
    );
    CREATE INDEX timeline_by_account ON timeline (account);
    CREATE TABLE last_fetch (            -- of the platform's completions. One row
        at REAL NOT NULL
    );
    """,
    to_format_3,
)
