"""Sending the outbox through the operator's mail server."""

import asyncio
import logging
import smtplib
import ssl
from collections.abc import Mapping
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid, parseaddr

from app.mail import outbox
from app.mail.outbox import Composer, Message
from app.platform.background import every
from app.platform.clock import now
from app.platform.database import Database
from app.platform.settings import Settings
from app.platform.smtp import SmtpServer

__all__ = ["keep_mailing", "send_due"]

_POLL_SECONDS = 0.5


async def keep_mailing(database: Database, settings: Settings, composers: Mapping[str, Composer]) -> None:
    await every(
        _POLL_SECONDS, "Sending e-mail", lambda: asyncio.to_thread(send_due, database, settings, composers)
    )


def send_due(database: Database, settings: Settings, composers: Mapping[str, Composer]) -> None:
    """Send what is due. A server that cannot be reached ends the round, so that it holds up no shutdown."""
    url = (settings.public_url or "").rstrip("/")
    for number in outbox.due(database):
        if message := outbox.hand_over(database, number, composers, url, settings.mail_limit):
            fault, may_retry = _send(settings, message)
            outbox.settle(database, number, fault, may_retry)
            if fault:
                logging.getLogger(__name__).warning("E-mail %s was not sent: %s", number, fault)
                return


def _send(settings: Settings, message: Message) -> tuple[str | None, bool]:
    """What went wrong, if anything, and whether trying again is both safe and worthwhile."""
    assert settings.smtp_url
    has_begun = False
    try:
        with SmtpServer.at(settings.smtp_url.get_secret_value()).connection(settings.smtp_ca_file) as client:
            has_begun = True
            client.send_message(_email(settings.mail_from or "", message), to_addrs=[message.to])
    except smtplib.SMTPRecipientsRefused as refusal:
        [(code, _)] = refusal.recipients.values()
        return f"The mail server refused the address ({code}).", code < 500
    except smtplib.SMTPResponseException as refusal:
        return f"The mail server answered {refusal.smtp_code}.", not has_begun or refusal.smtp_code < 500
    except smtplib.SMTPNotSupportedError:
        return "The mail server offers no TLS, or no way to sign in.", True
    except ssl.SSLCertVerificationError:
        return "The mail server's certificate is not trusted.", True
    except OSError as error:
        if has_begun:
            return "The connection broke while it was being sent. It may have arrived.", False
        return f"The mail server could not be reached ({type(error).__name__}).", True
    return None, False


def _email(sender: str, message: Message) -> EmailMessage:
    email = EmailMessage()
    email["From"], email["To"], email["Subject"] = sender, message.to, message.title
    email["Date"] = format_datetime(now())
    email["Message-ID"] = make_msgid(domain=parseaddr(sender)[1].rpartition("@")[2])
    email["Auto-Submitted"] = "auto-generated"
    is_plain = message.body.isascii() and max(map(len, message.body.splitlines())) < 900
    email.set_content(message.body, cte="7bit" if is_plain else "quoted-printable")
    return email
