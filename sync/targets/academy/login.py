"""Academy's tokens: one login for all workers, renewed before it expires."""

import threading
from contextlib import suppress

from sync.runtime import Clock
from sync.targets.academy.config import Keys
from sync.targets.academy.wire import LoginError, Tokens, as_form
from sync.targets.connection import Answer, Connection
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
        self._has_worked = False
        self.form = False
        """It refused JSON, and is sent a form, as in the document's examples."""
        connection.keep_secret(config.client_secret.get_secret_value())

    def token(self) -> str:
        with self._lock:
            if self._tokens is None or self._clock.now() >= self._renew_at:
                return (self.refresh() or self._keep(self._log_in())).access_token
            return self._tokens.access_token

    def reject(self, token: str) -> None:
        """After a 401. Of the workers that used this token, only the first causes a login."""
        with self._lock:
            if self._tokens and self._tokens.access_token == token:
                self._tokens = None

    def refresh(self) -> Tokens | None:
        """The refresh reply is undocumented, so anything unexpected falls back on a login."""
        if self._tokens and self._tokens.refresh_token:
            with suppress(TransientError):
                bearer = {"Authorization": f"Bearer {self._tokens.refresh_token}"}
                answer = self._connection.request("GET", REFRESH, bearer, confidential=True)
                if tokens := parsed(Tokens, answer.body):
                    self._keep(tokens)
                return tokens
        return None

    def _keep(self, tokens: Tokens) -> Tokens:
        self._tokens, self._renew_at = tokens, self._clock.now() + tokens.expires_in * RENEW_AFTER
        self._connection.keep_secret(tokens.access_token, tokens.refresh_token)
        return tokens

    def _log_in(self) -> Tokens:
        with self._connection.essential("log in"):
            return self._connection.retrying(self._try_to_log_in)

    def _try_to_log_in(self) -> Tokens:
        answer = self._post()
        if not (self.form or self._has_worked) and _is_malformed(answer):
            self.form = True
            answer = self._post()
        if answer.status == 200 and (tokens := parsed(Tokens, answer.body)):
            self._has_worked = True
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

    def _post(self) -> Answer:
        body = as_form(self._credentials) if self.form else self._credentials
        return self._connection.request("POST", LOGIN, body=body, confidential=True)


def _is_malformed(answer: Answer) -> bool:
    refusal = parsed(LoginError, answer.body)
    return answer.status in (400, 415, 422) and not (refusal and refusal.error == "invalid_client")
