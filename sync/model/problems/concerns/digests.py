"""Concerns about digests, the regular mails to supervisors and HR, that reach nobody."""

from dataclasses import dataclass, field

from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem


@dataclass(frozen=True, kw_only=True)
class DigestConcern(ConcernProblem):
    """The base class of the concerns about one of the config's digests."""

    digest: str
    """The digest's name."""

    @property
    def subject(self) -> str:
        return self.digest


@dataclass(frozen=True, kw_only=True)
class DigestUndelivered(DigestConcern):
    """A digest has been due for days, and the mail server has not accepted it."""

    kind = ConcernKind.UNDELIVERED

    addresses: tuple[str, ...]
    refusals: tuple[str, ...] = field(compare=False)
    """Each different answer that the mail server gave. There is none if no mail was tried."""

    @property
    def stake(self) -> tuple[str, ...]:
        return self.addresses


@dataclass(frozen=True, kw_only=True)
class DigestMisconfigured(DigestConcern):
    """A digest's settings no longer fit the roster, or there is no mail server to send it."""

    kind = ConcernKind.BROKEN_DIGEST

    missing_columns: tuple[str, ...] = ()
    """The headers that the digest's `to` or `where` names, and that no roster has."""
    leavers: tuple[str, ...] = ()
    """The addresses in the digest's `to` whose owners have left."""
    lacks_mail_server: bool = False

    @property
    def stake(self) -> tuple[str, ...]:
        mail_server = ("notify.mail.url",) if self.lacks_mail_server else ()
        return *self.missing_columns, *self.leavers, *mail_server
