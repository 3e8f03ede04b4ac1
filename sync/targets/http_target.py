"""The base class of every platform's HTTP client."""

from contextlib import suppress

from sync.config import Config, TargetConfig
from sync.errors import PlatformError
from sync.runtime import Runtime
from sync.targets.connection import Connection
from sync.targets.protocol import RequestError


class HttpTarget:
    """The part of a `Target` that all platforms share: the connection, and the checks on it."""

    def __init__(self, keys: TargetConfig, config: Config, runtime: Runtime) -> None:
        self.abilities = keys.abilities
        self._connection = Connection(
            config=keys, network=config.network, runtime=runtime, probe=self._probe
        )

    def close(self) -> None:
        self._connection.close()

    def check(self) -> None:
        """Raises unless the platform's URL and the credentials work. Nothing is changed."""
        self._connection.check()

    def check_clock(self, *, ask: bool) -> None:
        """Raises `ClockError` if the platform's clock is more than a day from this machine's.

        With `ask`, a request is made if no reply has given the platform's time yet.
        """
        if ask and not self._connection.answered:
            # Whatever else is wrong, the run's own requests meet it too, and report it.
            with suppress(RequestError, PlatformError):
                self._connection.retrying(self._ask_the_time)
        self._connection.require_right_clock()

    def _ask_the_time(self) -> None:
        """Makes the cheapest request that changes nothing, to get the date on its reply."""
        self._probe()

    def _probe(self) -> None:
        """Makes one request that does not touch any account, and raises if it fails."""
        raise NotImplementedError
