import ssl
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller

from harness.servers import free_port


class Mailbox:
    """A mail server on loopback that insists on STARTTLS."""

    def __init__(self, folder):
        authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(context)
        authority.cert_pem.write_to_path(folder / "authority.pem")
        port, self.messages, self.refusals = free_port(), [], []
        self.controller = Controller(self, "127.0.0.1", port, tls_context=context, require_starttls=True)
        self.settings = {
            "smtp_url": f"smtp://127.0.0.1:{port}",
            "smtp_ca_file": str(folder / "authority.pem"),
            "mail_from": "Fuel desk <desk@example.com>",
            "public_url": "https://fuel.example",
        }

    async def handle_DATA(self, server, session, envelope):
        if self.refusals:
            return self.refusals.pop()
        message = message_from_bytes(envelope.content, policy=policy.default)
        message.recipients = envelope.rcpt_tos
        self.messages.append(message)
        return "250 OK"

    def to(self, address):
        return [each for each in self.messages if each.recipients == [address]]


@pytest.fixture
def mailbox(tmp_path):
    box = Mailbox(tmp_path)
    box.controller.start()
    yield box
    box.controller.stop()
