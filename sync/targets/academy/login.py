"""Logging in to Academy. All threads share one token, which is renewed before it expires."""

import threading

from sync.runtime import Clock
from sync.targets.academy.config import Keys
from sync.targets.academy.wire import LoginError, Tokens, as_form
from sync.targets.connection import Answer, Connection
from sync.targets.json_shapes import parsed
from sync.targets.protocol import TransientError, UnknownOutcomeError

LOGIN = "/portal/authenticate/login_api"
REFRESH = "/portal/session/refresh_jwt"
RENEW_AFTER = 0.8
"""The share of a token's lifetime after which the token is renewed."""


class Login:
    """Gets and renews the access token that all threads use for Academy."""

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
        """Whether any login has succeeded, which settles how the login's body is encoded."""
        self.form = False
        """Whether the login is sent as a form, because Academy refused it as JSON."""
        connection.redactor.keep_secret(config.client_secret.get_secret_value())

    def token(self) -> str:
        """Returns a valid access token, after refreshing it or logging in if that is needed."""
        with self._lock:
            if self._tokens is not None and self._clock.now() < self._renew_at:
                return self._tokens.access_token
            tokens = self.refresh()
            if tokens is None:
                tokens = self._log_in()
                self._keep(tokens)
            return tokens.access_token

    def reject(self, token: str) -> None:
        """Discards a token that got a 401, so that the next request logs in again.

        If several threads used the token, only the first causes a login.
        """
        with self._lock:
            if self._tokens and self._tokens.access_token == token:
                self._tokens = None

    def refresh(self) -> Tokens | None:
        """Exchanges the refresh token for new tokens, and keeps and returns them.

        Returns None if that doesn't work. The reply is undocumented, so anything unexpected in it
        is not an error, and the caller logs in instead.
        """
        if self._tokens is None or not self._tokens.refresh_token:
            return None
        headers = {"Authorization": f"Bearer {self._tokens.refresh_token}"}
        try:
            answer = self._connection.request("GET", REFRESH, headers, confidential=True)
        except TransientError:
            return None
        tokens = parsed(Tokens, answer.body)
        if tokens:
            self._keep(tokens)
        return tokens

    def _keep(self, tokens: Tokens) -> None:
        """Makes these the tokens in use, and sets the time for their renewal."""
        self._tokens = tokens
        self._renew_at = self._clock.now() + tokens.expires_in * RENEW_AFTER
        self._connection.redactor.keep_secret(tokens.access_token, tokens.refresh_token)

    def _log_in(self) -> Tokens:
        with self._connection.essential("log in"):
            return self._connection.retrying(self._try_to_log_in)

    def _try_to_log_in(self) -> Tokens:
        answer = self._post_credentials()
        if not (self.form or self._has_worked) and _is_malformed(answer):
            self.form = True
            answer = self._post_credentials()
        if answer.status == 200 and (tokens := parsed(Tokens, answer.body)):
            self._has_worked = True
            return tokens
        refusal = parsed(LoginError, answer.body)
        # A refused login is never repeated, because that can get a client locked out.
        if refusal or answer.status == 401:
            reason = f": {refusal.error}, {refusal.error_description}" if refusal else ""
            self._connection.give_up(
                f"Academy refused the credentials (HTTP {answer.status}"
                f"{self._connection.redactor.excerpt(reason)}). Check target.client_id and "
                "target.client_secret, and that they are for this host."
            )
        raise UnknownOutcomeError(
            f"HTTP {answer.status}, and the reply does not look like one from Academy."
        )

    def _post_credentials(self) -> Answer:
        body = as_form(self._credentials) if self.form else self._credentials
        return self._connection.request("POST", LOGIN, body=body, confidential=True)


def _is_malformed(answer: Answer) -> bool:
    """Whether a login was refused for the format of its body, and not for wrong credentials."""
    refusal = parsed(LoginError, answer.body)
    if refusal and refusal.error == "invalid_client":
        return False
    return answer.status in (400, 415, 422)
