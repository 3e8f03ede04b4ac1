"""What the words in a status column mean, in English, Spanish, French or German."""

import re
from collections.abc import Collection
from functools import cache

from sync.roster.guessing.hints import bare_name, words_of
from sync.text import caseless, fold

ACTIVE = "active"
LEAVE = "leave"
INACTIVE = "inactive"
MEANINGS = (ACTIVE, LEAVE, INACTIVE)
"""What a status can mean, from the nearest to work to the furthest from it."""
UNCLEAR = ""

# Each pattern is looked for among a text's words, which have no case or accents. Any space in a
# pattern is ignored, and an underscore stands for the gap between two words.
_AT_WORK = r"""activ[eoa]s? | actif | aktiv\w* | current | employed | enabled | working | serving
    | alta | vigente | habilitad[oa] | en_poste | presente? | en_activite | en_cours | beschaftigt
    | tatig | im_dienst"""
_AWAY = r"""leave | loa | fmla | sabbat\w+ | furlough\w* | maternity | on_hold | paused | absente?
    | excedencia | licencia | permiso | incapacidad | ausente | baja_(medica|temporal|it)
    | (baja_(por_|de_)?)?([mp]aternidad|maternal|enfermedad) | conge | arret | disponibilite
    | maladie | maternite | suspendue? | en_pause | elternzeit | mutterschutz | \w*urlaubt?
    | ruhend | \w*krank\w* | pausiert | abwesen\w+ | absence | ausencia"""
_GONE = r"""ina[ck]ti\w+ | ^term | termed | \w*terminat\w+ | former | ex | retired | deceased
    | resigned | separated | dismissed | discharged | disabled | deactivated | blocked | suspended
    | archived | deleted | to_?be_?deleted | left | leaver | withdrawn | ended | exited | baja
    | (ces|termin|jubil|finaliz|bloque|desvincul|archiv)ad[oa] | despedid[oa] | sortie?s? | partie?
    | ancien(ne)? | demission\w* | (retrait|radi|termin|desactiv|bloqu|archiv)ee? | ausgetreten
    | ausgeschieden | ehemalig\w* | beendet | gesperrt | deaktiviert | archiviert | ruhestand
    | archiv"""
_NOT = "not | no | non | nicht | plus"
_NOT_YET = r"""futur[eoa]? | pre_?(hire|start|alta) | pending | onboarding | incoming | yet
    | pendiente | prevista | aun | a_venir | encore | zukunftig | geplant | noch"""
_KIND_OF_WORK = r"""(full|part)_?time | regular | seasonal | temporary | permanent | casual | intern
    | contractor | salaried | hourly | exempt | volunteer | staff | probation\w* | notice | rehired?
    | fij[oa] | indefinido | temporal | prueba | preaviso | cadre | cd[di] | titulaire | stagiaire
    | trainee | apprentice | essai | preavis | (voll|teil|probe)zeit
    | beamte\w* | angestellte?r? | ehrenamtlich"""

# R and N are left out, because they can also mean regular, rehire and new.
_CODES = {"a": ACTIVE, "l": LEAVE, "t": INACTIVE, "d": INACTIVE, "i": INACTIVE, "no": INACTIVE}
_YES_AND_NO = (
    ("yes", "no"),
    ("y", "n"),
    ("true", "false"),
    ("1", "0"),
    ("t", "f"),
    ("sí", "no"),
    ("s", "n"),
    ("verdadero", "falso"),
    ("oui", "non"),
    ("o", "n"),
    ("vrai", "faux"),
    ("ja", "nein"),
    ("j", "n"),
    ("wahr", "falsch"),
    ("x", ""),
)
# A file that has no leavers yet is likely to use these words later. Each key is the word that such
# a file has for active.
_LATER_WORDS = {
    "a": {LEAVE: ["L"], INACTIVE: ["T", "I"]},
    "enabled": {INACTIVE: ["Disabled"]},
    "current": {INACTIVE: ["Former", "Terminated"]},
    "activo": {INACTIVE: ["Inactivo"]},
    "actif": {INACTIVE: ["Inactif", "Sorti"]},
    "aktiv": {INACTIVE: ["Inaktiv", "Ausgetreten"]},
    "active": {
        ACTIVE: ["Active"],
        LEAVE: ["Leave", "On Leave"],
        INACTIVE: ["Inactive", "Terminated", "Suspended", "tobedeleted"],
    },
}


def meaning_of_words(text: str) -> str:
    """Returns what a text such as "On Leave" means under any header, or `UNCLEAR`."""
    if is_not_yet(text):
        return UNCLEAR
    # "Baja" is a leaver, unless it is part of a phrase for an absence, as in "Baja médica".
    rest, absences = _compiled(_AWAY).subn("", " ".join(words_of(text)))
    is_denied = _has(_NOT, text)
    if _has(_GONE, rest):
        return UNCLEAR if absences or is_denied or _has(_AT_WORK, rest) else INACTIVE
    if absences:
        return LEAVE
    if _has(_AT_WORK, text):
        return INACTIVE if is_denied else ACTIVE
    return UNCLEAR


def meaning_in_a_status_column(text: str) -> str:
    """Returns what a text means in a column of statuses, where "T" and "Part-Time" tell too."""
    if meaning := meaning_of_words(text) or _CODES.get(caseless(text)):
        return meaning
    return ACTIVE if is_a_kind_of_work(text) else UNCLEAR


def is_a_kind_of_work(text: str) -> bool:
    """Whether a text such as "Part-Time" says how someone works, and nothing about leaving."""
    return _has(_KIND_OF_WORK, text) and not _has(_GONE, text) and not is_not_yet(text)


def is_about_leave(header: str) -> bool:
    """Whether a header is one such as "Leave End". A "Leave Date" is the day of leaving."""
    return meaning_of_words(header) == LEAVE and "leavedate" not in bare_name(header)


def is_not_yet(text: str) -> bool:
    """Whether a status such as "Future Start" says that something is still to come."""
    return _has(_NOT_YET, text)


def yes_and_no(texts: Collection[str]) -> tuple[str, str] | None:
    """Returns a column's words for yes and for no, or `None` if it has any other text.

    If the column has only one of the two words so far, the other is supplied. Where a mark stands
    for yes, the word for no is blank.
    """
    if not texts or len(texts) > 6:
        return None
    spellings = {fold(text): text for text in texts}
    for yes, no in _YES_AND_NO:
        if spellings.keys() <= {fold(yes), no}:
            return spellings.get(fold(yes), yes), spellings.get(no, no)
    return None


def later_words(texts: Collection[str]) -> dict[str, list[str]]:
    """Returns the words that a column with these texts is likely to have one day, by meaning."""
    present = {caseless(text) for text in texts}
    family = next((word for word in _LATER_WORDS if word in present), "active")
    return _LATER_WORDS[family]


def _has(pattern: str, text: str) -> bool:
    """Whether the pattern matches one whole word of the text, or several in a row."""
    return bool(_compiled(pattern).search(" ".join(words_of(text))))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """Returns the regular expression for one of this module's patterns."""
    alternatives = "".join(pattern.split()).replace("_", " ")
    return re.compile(rf"\b({alternatives})\b")
