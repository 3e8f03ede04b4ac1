"""Academy's tokens: one login for all workers, renewed before it expires."""

import threading
from contextlib import suppress

from sync.runtime import Clock
from sync.targets.academy.config import Keys
from sync.targets.academy.wire import LoginError, Tokens
from sync.targets.connection import Connection
from sync.targets.json_shapes import parsed
from sync.targets.protocol import TransientError, UnknownOutcomeError

LOGIN = "/portal/authenticate/login_api"
REFRESH = "/portal/session/refresh_jwt"
RENEW_AFTER = 0.8
"""Of a token's life."""


class Login:
    def __init__(self, config: Keys, connection: Connection, clock: Clock) -> None:
        self._credentials = {
            "grant_type": "client_credentials",
            "client_id": config.client_id.get_secret_value(),
            "client_secret": config.client_secret.get_secret_value(),
            "scope": ["prae.client.api.user"],
        }
        self._connection = connection
        self._clock = clock
        self._lock = threading.Lock()
        self._tokens: Tokens | None = None
        self._renew_at = 0.0
        connection.keep_secret(config.client_secret.get_secret_value())

    def token(self) -> str:
        with self._lock:
            if self._tokens is None or self._clock.now() >= self._renew_at:
                self._tokens = tokens = self._refresh() or self._log_in()
                self._renew_at = self._clock.now() + tokens.expires_in * RENEW_AFTER
                self._connection.keep_secret(tokens.access_token, tokens.refresh_token)
            return self._tokens.access_token

    def reject(self, token: str) -> None:
        """After a 401. Of the workers that used this token, only the first causes a login."""
        with self._lock:
            if self._tokens and self._tokens.access_token == token:
                self._tokens = None

    def _refresh(self) -> Tokens | None:
        """The refresh reply is undocumented, so anything unexpected falls back on a login."""
        if self._tokens and self._tokens.refresh_token:
            with suppress(TransientError):
                bearer = {"Authorization": f"Bearer {self._tokens.refresh_token}"}
                return parsed(Tokens, self._connection.request("GET", REFRESH, bearer).body)
        return None

    def _log_in(self) -> Tokens:
        with self._connection.essential("log in"):
            return self._connection.retrying(self._try_to_log_in)

    def _try_to_log_in(self) -> Tokens:
        answer = self._connection.request("POST", LOGIN, body=self._credentials)
        if answer.status == 200 and (tokens := parsed(Tokens, answer.body)):
            return tokens
        refusal = parsed(LoginError, answer.body)
        # Never tried again: repeated wrong logins can get a client locked out.
        if refusal or answer.status == 401:
            reason = f": {refusal.error}, {refusal.error_description}" if refusal else ""
            self._connection.give_up(
                f"Academy refused the credentials (HTTP {answer.status}"
                f"{self._connection.redacted(reason)}). Check target.client_id and "
                "target.client_secret, and that they are for this host."
            )
        raise UnknownOutcomeError(f"HTTP {answer.status}, and the reply is not Academy's.")
