"""The config's `notify` section, which says who is told about a run, and by what means."""

import re
from datetime import timedelta
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, SecretStr

from sync.config.assignment import WholeDays
from sync.config.digest import Digest, Domain, with_own_names
from sync.config.section import OFF, OneOrMore, Section


class MailSettings(Section):
    """The mail service through which people other than the administrator are written to."""

    url: SecretStr = SecretStr("")
    """An Apprise mail URL without recipients, or blank if there is no such service."""
    per_minute: int = Field(30, ge=1)
    domains: OneOrMore[Domain] = ()
    """The domains at which an address from a cell may be mailed, though it is on no roster."""

    @property
    def takes_replies(self) -> bool:
        """Whether the URL gives an address for replies, which shows that someone reads them."""
        return bool(re.search(r"[?&]reply(_to)?=[^&]", self.url.get_secret_value()))


class Notify(Section):
    """Where and when notifications about runs are sent."""

    urls: OneOrMore[SecretStr] = ()
    when: Literal["problems", "changes", "always"] = "problems"
    heartbeat: SecretStr = SecretStr("")
    remind: Annotated[WholeDays | None, OFF] = timedelta(days=7)
    mail: MailSettings = MailSettings()
    digests: Annotated[tuple[Digest, ...], AfterValidator(with_own_names)] = ()

    @property
    def subjects(self) -> list[str]:
        """The names of the roster's fields and columns that any of the digests reads."""
        return list(dict.fromkeys(subject for each in self.digests for subject in each.subjects))

    def without_urls(self) -> Self:
        """Returns a copy that routes problems in the same way, and has no way to send anything."""
        mail = self.mail.model_copy(update={"url": SecretStr("")})
        return self.model_copy(update={"urls": (), "heartbeat": SecretStr(""), "mail": mail})
