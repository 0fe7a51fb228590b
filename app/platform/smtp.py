"""The operator's mail server: its address, and a connection to it."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self
from urllib.parse import unquote, urlsplit

__all__ = ["SmtpServer"]

_SECONDS = 20
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class SmtpServer:
    host: str
    port: int
    tls: Literal["implicit", "starttls", "none"]
    user: str
    password: str = field(repr=False)

    @classmethod
    def at(cls, url: str) -> Self:
        """Raises ValueError, with no part of the URL in it."""
        hint = "write smtp://USER:PASSWORD@HOST:587 for STARTTLS, or smtps://USER:PASSWORD@HOST:465"
        try:
            parts = urlsplit(url)
            port = parts.port or (465 if parts.scheme == "smtps" else 587)
        except ValueError:
            raise ValueError(hint) from None
        if parts.scheme not in ("smtp", "smtps") or not parts.hostname or parts.query not in ("", "tls=none"):
            raise ValueError(hint)
        if parts.query and (parts.hostname not in _LOOPBACK or parts.scheme == "smtps"):
            raise ValueError("tls=none is only for an smtp:// relay on localhost")
        return cls(
            parts.hostname,
            port,
            "none" if parts.query else "implicit" if parts.scheme == "smtps" else "starttls",
            unquote(parts.username or ""),
            unquote(parts.password or ""),
        )

    @contextmanager
    def connection(self, ca_file: Path | None) -> Iterator[smtplib.SMTP]:
        """Signed in, over TLS with a checked certificate. A server that offers no TLS is refused."""
        context = ssl.create_default_context(cafile=ca_file)
        client = (
            smtplib.SMTP_SSL(self.host, self.port, timeout=_SECONDS, context=context)
            if self.tls == "implicit"
            else smtplib.SMTP(self.host, self.port, timeout=_SECONDS)
        )
        with closing(client):
            if self.tls == "starttls":
                client.starttls(context=context)
            if self.user:
                client.login(self.user, self.password)
            client.ehlo_or_helo_if_needed()
            yield client
            with suppress(OSError):
                client.quit()
