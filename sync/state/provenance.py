"""Where each stored completion came from: the platform, or a file that someone imported."""

import json
from collections.abc import Collection

from sync.model import Identity
from sync.model.records import StoredCompletion
from sync.state.completion_owners import CURRENT_OWNER
from sync.state.database import Database

_SELECT = f"""
    WITH keys AS (SELECT value FROM json_each(?))
    SELECT coalesce(content_id, content), at, received_at, live,
        coalesce(file, ''), coalesce(operator, ''), coalesce({CURRENT_OWNER}, owner, '') AS holder,
        (SELECT min(withdrawn_by) FROM withdrawals JOIN decisions ON decisions.number = withdrawn_by
            WHERE completion = completions.number
            AND json_extract(decision, '$.cancelled') IS NULL),
        person, coalesce(person_name, ''), person_last_name, person_email,
        external_id, first_name, last_name, email
    FROM completions LEFT JOIN imports ON NOT live AND number BETWEEN first_number AND last_number
    WHERE holder IN keys OR person IN keys OR lower(person_email) IN keys
    OR external_id IN keys OR email IN keys
    ORDER BY at
"""


class Provenance:
    """Records which file each imported completion came from, and tells that for a person's."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def note_import(self, after: int, file: str, operator: str) -> None:
        """Records that the imported completions numbered above `after` came from this file."""
        self._database.execute(
            """
            INSERT INTO imports SELECT ?1 + 1, last, ?2, ?3
            FROM (SELECT max(number) AS last FROM completions) WHERE last > ?1
            """,
            after,
            file.encode(errors="replace").decode(),
            operator,
        )

    def completions(self, about: Collection[str]) -> list[StoredCompletion]:
        """Returns the completions that have one of these account ids, HR ids or lower-case emails.

        They are in the order of their dates. Not all of them need be one person's.
        """
        completions = []
        for row in self._database.rows(_SELECT, json.dumps(list(about))):
            content, at, received_at, live, file, operator, account, withdrawn_by = row[:8]
            on_the_roster, as_given = row[8:12], row[12:]
            is_tied = on_the_roster[0] is not None
            id, first_name, last_name, email = on_the_roster if is_tied else as_given
            completion = StoredCompletion(
                content=content,
                at=at,
                received_at=received_at,
                live=bool(live),
                file=file,
                operator=operator,
                account=account,
                person=Identity(id=id, first_name=first_name, last_name=last_name, email=email),
                is_matched=bool(account) or is_tied,
                withdrawn_by=withdrawn_by,
            )
            completions.append(completion)
        return completions
