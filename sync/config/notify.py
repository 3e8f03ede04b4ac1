"""The config's `notify` section, which says who is told about a run, and by what means."""

from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field, SecretStr

from sync.config.assignment import WholeDays
from sync.config.section import OFF, OneOrMore, Section


class MailSettings(Section):
    """The mail service through which people other than the administrator are written to."""

    url: SecretStr = SecretStr("")
    """An Apprise mail URL without recipients, or blank if there is no such service."""
    per_minute: int = Field(30, ge=1)


class Notify(Section):
    """Where and when notifications about runs are sent."""

    urls: OneOrMore[SecretStr] = ()
    when: Literal["problems", "changes", "always"] = "problems"
    heartbeat: SecretStr = SecretStr("")
    remind: Annotated[WholeDays | None, OFF] = timedelta(days=7)
    mail: MailSettings = MailSettings()
