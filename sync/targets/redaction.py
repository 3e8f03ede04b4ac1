"""Keeping credentials and tokens out of messages and transcripts."""

import threading

from sync.text import printable

HIDDEN = "[hidden]"


class Redactor:
    """Remembers secrets, and removes them from text. It is safe to call from several threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._secrets: set[str] = set()

    def keep_secret(self, *secrets: str) -> None:
        """Adds to the secrets that are removed from text from now on."""
        with self._lock:
            self._secrets.update(secret for secret in secrets if secret)

    def without_secrets(self, text: str) -> str:
        """Returns the text with "[hidden]" in place of each secret."""
        with self._lock:
            # The longest go first, in case one secret contains another.
            for secret in sorted(self._secrets, key=len, reverse=True):
                text = text.replace(secret, HIDDEN)
        return text

    def excerpt(self, text: object) -> str:
        """Returns the start of the text, on one line and without secrets, for use in a message."""
        one_line = " ".join(self.without_secrets(str(text)).split())
        return printable(one_line[:300])
