"""What a header hints at, judged by its words in English, Spanish, French or German.

No whole header is listed here. "Fecha fin de contrato" names an end date because it has a word for
the end, and its other words change nothing. "Probation End Date" only mentions one, because
"probation" may change everything. The words are written without accents.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from sync.tables.header_row import without_remarks
from sync.text import fold

_LONGEST_HEADER = 80
_SHORTEST_WORD_IN_A_COMPOUND = 5


class Hint(IntEnum):
    """How strongly a header suggests a topic."""

    NONE = 0
    MENTIONS = 1
    """The header has one of the topic's words, among others that may change its meaning."""
    NAMES = 2
    """The header says the topic and nothing else."""


@dataclass(frozen=True)
class Topic:
    """Something that a column may be about. Both fields are words with spaces between them."""

    words: str
    """The words that stand for the topic."""
    beside: str = ""
    """The words that may stand beside them in a header without changing its meaning."""

    def hint(self, header: str) -> Hint:
        """Returns how strongly the header suggests this topic."""
        if self._is_all_of(bare_name(header)):
            return Hint.NAMES
        words = words_of(header)
        run_together = "".join(words)
        for word in self.words.split():
            # A short word is found inside others by chance, as "end" is in "Gender".
            is_in_a_compound = len(word) >= _SHORTEST_WORD_IN_A_COMPOUND and word in run_together
            if word in words or is_in_a_compound:
                return Hint.MENTIONS
        return Hint.NONE

    def _is_all_of(self, name: str) -> bool:
        """Whether a name has one of the topic's words, and only allowed words on either side."""
        allowed = f"{self.words} {self.beside} {_LINKS}"
        for word in self.words.split():
            for found in re.finditer(word, name):
                before, after = name[: found.start()], name[found.end() :]
                if _is_made_of(before, allowed) and _is_made_of(after, allowed):
                    return True
        return False


@lru_cache(maxsize=1000)
def words_of(text: str) -> tuple[str, ...]:
    """Returns the text's words without case or accents, so "importKey" gives "import" and "key"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return tuple(fold(word) for word in re.findall(r"[^\W_]+", spaced.replace("#", " number ")))


def without_prefix(header: str) -> str:
    """Returns a header without its prefix and remarks, so "HR: Email [Required]" gives "Email"."""
    return without_remarks(header).rstrip(": ").rpartition(":")[2]


def bare_name(header: str) -> str:
    """Returns the words of a header run together, without any prefix or remark."""
    return "".join(words_of(without_prefix(header)))[:_LONGEST_HEADER]


@lru_cache(maxsize=10_000)
def _is_made_of(text: str, words: str) -> bool:
    """Whether the text is nothing but some of these words, run together in any order."""
    if not text:
        return True
    return any(
        text.startswith(word) and _is_made_of(text.removeprefix(word), words)
        for word in words.split()
    )


_LINKS = "of the is at on de del du d la le l el en est es der des am ist s"
_PERSON = """employee emp empl ee staff worker associate person personnel volunteer member teacher
    individual empleado trabajador persona personal voluntario miembro docente colaborador salarie
    employe collaborateur agent personne benevole membre adherent mitarbeiter mitarbeitende ma pers
    mitglied lehrer lehrkraft in"""
_JOB = """employment job work working worked service role assignment position contract empleo
    laboral empresa contrato emploi contrat poste mission societe entreprise beschaftigung arbeit
    vertrag trabajo dienst verhaltnis firmen tatigkeit"""
_DATE = "date dt dat day fecha fec f dia jour datum tag"
_LATEST = "last latest most recent ultimo ultima dernier derniere letzter"
_LABEL = "name description desc descr code nombre descripcion nom libelle intitule bezeichnung"
_MAIN = "primary main home current principal principale actual actuel haupt"
_ID = """id ident identifier number num no nbr code key ref reference numero n nro codigo cod clave
    identificador identifiant nummer nr kennung"""

_SUPERVISOR = """manager mgr supervisor supv reports reporting jefe responsable superior superieur
    hierarchique vorgesetzte fuhrungskraft"""

SUPERVISOR = Topic(f"{_SUPERVISOR} boss lead leader coordinator coordinador chef referent leiter")
SOMEONE_ELSE = Topic(
    f"""{_SUPERVISOR} approver mentor emergency spouse parent guardian emergencia conyuge urgence
    conjoint notfall ehepartner ansprechpartner"""
)
"""A column about this topic is never taken for the person's own name, email or id."""
SECRET = Topic("password passwd pwd pin contrasena motdepasse passwort kennwort")
"""A column about this topic is never read, and none of its cells is ever shown."""
PRIVATE_NUMBER = Topic(
    """ssn social tax phone mobile cell zip postal iban bank salary pay telefono tel movil cp nss
    salario telephone portable secu nir salaire telefon handy plz steuer sozialvers gehalt"""
)

ID = Topic(
    f"{_ID} matricule matricula legajo pernr",
    beside=f"{_PERSON} external sourced unique interne payroll",
)
BARE_ID = Topic(_ID)
JOB_ID = Topic("position job assignment poste puesto stelle", beside=_ID)
CHANGING_ID = Topic(f"{JOB_ID.words} file badge contract contrat contrato vertrag")
COMPANY = Topic("company co empresa societe firma mandant", beside=_ID)
LOGIN = Topic(
    "username user login upn usuario utilisateur benutzer",
    beside=f"name nombre nom principal {_ID}",
)

HOME = Topic("home personal private other alternate secondary particular perso personnel privat")
EMAIL = Topic(
    "email mail correo courriel mel electronique",
    beside=f"""{_PERSON} {HOME.words} address addr e ad work business company corporate office
    school primary preferred contact user 1 2 direccion electronico trabajo corporativo
    empresa institucional adresse pro professionnel professionnelle personnelle
    dienstlich dienstliche dienst geschaftlich geschaftliche firmen""",
)

FIRST_NAME = Topic(
    "first given forename fname nombre prenom vorname vorna rufname",
    beside=f"{_PERSON} name legal primer pila usuel",
)
LAST_NAME = Topic(
    "last family surname lname apellido nom nachname nachn familienname zuname",
    beside=f"{_PERSON} name legal primer segundo paterno materno 1 2 1er 1o 2o famille usage usuel",
)
NAME = Topic(
    f"name {FIRST_NAME.words} {LAST_NAME.words} {_PERSON}",
    beside="full legal payroll display and y completo et complet und voller vollstandiger",
)

START = Topic(
    """start started hire hired join joined joining entry begin commencement since from alta ingreso
    inicio contratacion incorporacion desde embauche entree debut arrivee depuis eintritt beginn
    einstellung zugang seit von ab begda""",
    beside=f"{_DATE} {_PERSON} {_JOB} original orig first erst current rehire {_LATEST}",
)
REHIRE = Topic(
    """rehire rehired lasthire latesthire recenthire reingreso recontratacion reincorporacion
    reembauche wiedereintritt""",
    beside=f"{_DATE} {_PERSON} hire {_LATEST}",
)
END = Topic(
    """end ended term termination terminated exit leaving leavedate left separated separation
    departure resignation inactive deactivation lastday lastdate lastwork until to thru
    contractexpiry baja fin cese salida egreso termino terminacion finalizacion hasta sortie depart
    jusquau austritt ausgetreten ausgeschieden abgang ende bis befristet befristung endda
    letzterarbeitstag desvinculacion cessation""",
    beside=f"""{_DATE} {_PERSON} {_JOB} ing actual final {_LATEST} effective valid
    planned expected prevista prevue cdd gultig""",
)
PLANNED = Topic("contract planned expected contrato prevista contrat prevue cdd vertrag befrist")
EFFECTIVE = Topic(
    "effective eff asof action change efecto efectiva vigencia effet gultigab wirksam stichtag",
    beside=f"{_DATE} job status record start from ab",
)
SOMETHING_ELSE = Topic(
    """birth birthday dob born marital civil probation check clearance screening dbs
    certificate certification license licence training review visa login logon modified updated
    created nacimiento prueba certificado revision naissance essai casier
    visite familiale geburt geb familienstand probezeit zeugnis schulung geandert"""
)
"""A date or a status under such a header is not about whether the person works here."""

STATUS = Topic(
    "status stat estado estatus situacion statut etat situation",
    beside=f"{_PERSON} {_JOB} {_LABEL} active account user current payroll hr 1 2",
)
FLAG_FILLERS = f"{_PERSON} {_LINKS} account user flag yn status currently cuenta compte konto"
"""The words that may stand beside a status word in the header of a yes/no column."""
REASON = Topic("reason motivo causa motif grund")

LOCATION = Topic(
    """location site branch campus school building facility parish locality centro lugar sede
    sucursal ubicacion parroquia etablissement lieu agence paroisse standort arbeitsort einsatzort
    einrichtung filiale niederlassung dienststelle schule gemeinde""",
    beside=f"{_LABEL} {_MAIN} work trabajo travail",
)
POSITION = Topic(
    """title position job occupation volunteerrole puesto cargo poste emploi fonction stelle
    funktion tatigkeit beruf""",
    beside=f"{_LABEL} {_MAIN} business trabajo occupe n",
)
PROGRAM = Topic("program programme programa programm", beside="type name")
ROLE = Topic("academyrole")

_FIELDS = (ID, EMAIL, NAME, START, REHIRE, END, STATUS, LOCATION, POSITION)


def names_a_field(header: str) -> bool:
    """Whether a text names one of a roster's usual fields, and so may be in its header row."""
    return any(topic.hint(header) is Hint.NAMES for topic in _FIELDS)
