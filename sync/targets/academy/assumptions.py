"""Our assumptions about Academy's API, and the harm if each is wrong. `verify` tests them."""

from sync.model import Assumption

_TELL = "Tell Praesidium and this project's maintainers before going live."
_HARMLESS = "No harm: the sync remembers both what it sent and what came back."

JSON = Assumption("json_bodies", "Bodies are JSON", "No harm: forms are sent instead.")
REFRESH = Assumption("refresh", "A refresh answers like a login", "No harm: a run logs in again.")
UNKNOWN_EMAIL = Assumption(
    "exists_404",
    "`exists` answers an unknown email with a 404 and the error object",
    f"Nobody new can be looked up, so nobody gets an account. {_TELL}",
    vital=True,
)
DUPLICATE_EMAIL = Assumption(
    "duplicate_email",
    "A second account with one email is refused with a 400",
    f"A create that is sent again could make a second account. {_TELL}",
    vital=True,
)
NAMES_THE_HOLDER = Assumption(
    "duplicate_email_id", "That 400 has the first account's id", "No harm: `exists` finds it."
)
CAPITALS = Assumption("capitals", "Capitals come back as they were sent", _HARMLESS)
ACCENTS = Assumption("accents", "Accents come back as they were sent", _HARMLESS)
APOSTROPHES = Assumption("apostrophes", "Apostrophes come back as they were sent", _HARMLESS)
LONG_VALUES = Assumption(
    "long_values",
    "A long value comes back whole",
    "No harm if it is cut. If it is refused, shorten such values with `roster.values`.",
)
IDS = Assumption(
    "ids", "Ids come back as the catalog has them", "No harm: case and dashes are ignored."
)
LOCATIONS = Assumption(
    "locations",
    "An account has just the locations that it was sent",
    f"Every write would count as failed. {_TELL}",
    vital=True,
)
FREE_TEXT = Assumption(
    "free_text",
    "`position` and `program_type` are free text",
    "Ask Praesidium for the list, and translate HR's words with `roster.values`.",
    vital=True,
)
EMPTY_VALUES = Assumption(
    "empty_values",
    "`position` and `program_type` may be empty",
    "Give both a value under `roster.defaults`.",
    vital=True,
)
NEEDS_A_LOCATION = Assumption(
    "location_needed", "Every account needs a location", "No harm: one is always sent."
)
PUT_REPLACES = Assumption(
    "put_replaces", "A PUT replaces the whole record", "No harm: the whole record is always sent."
)
IGNORES_A_REPEAT = Assumption(
    "duplicate_ignored", "A write that is repeated at once is ignored", "No harm: runs wait anyway."
)
WINDOW_ENDS = Assumption(
    "duplicate_window",
    "A repeated write is carried out once `target.duplicate_window` has passed",
    "Retries would be ignored. Raise `target.duplicate_window`, and verify again.",
    vital=True,
)
DEACTIVATES = Assumption(
    "deactivate",
    "`deactivate` closes the account",
    f"Leavers would keep access. {_TELL}",
    vital=True,
)
FINDS_INACTIVE = Assumption(
    "exists_inactive",
    "`exists` finds an inactive user",
    "A returning person whom the state doesn't know is planned as new, and linked only once the "
    "create is refused. Keep the state, and `adopt` old accounts.",
    vital=True,
)
REACTIVATES = Assumption(
    "put_reactivates",
    "A PUT with status `active` reactivates",
    f"Each returning person fails until they are reactivated in the portal. {_TELL}",
    vital=True,
)
CONTENT_CALLS = {
    "enrollContent": Assumption(
        "enroll",
        "`enrollContent` is accepted",
        f"Nobody can be enrolled. Check the catalog's UUIDs. {_TELL}",
        vital=True,
    ),
    "reEnrollContent": Assumption(
        "reenroll",
        "`reEnrollContent` is accepted",
        f"Nobody's training can be renewed. {_TELL}",
        vital=True,
    ),
    "removeContent": Assumption(
        "remove",
        "`removeContent` is accepted",
        f"No content can be removed. {_TELL}",
        vital=True,
    ),
}
"""The assumption that each content endpoint works, by the last part of the endpoint's path."""
KEEPS_PROGRESS = Assumption(
    "enroll_keeps_progress",
    "Enrolling twice keeps progress",
    "Linking an existing account would wipe its progress: don't go live.",
    vital=True,
)
OUTLASTS_DEACTIVATION = Assumption(
    "enrolments_outlast_deactivation",
    "Enrolments outlast a deactivation",
    "A returning person would lack their courses: enrol them with `content enroll`.",
    vital=True,
)
PATH_ENROLS_COURSES = Assumption(
    "path_enrolls_courses",
    "Enrolling in a path enrols in its courses",
    "Assign the courses as well.",
    vital=True,
)
