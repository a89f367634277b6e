"""A mail server on loopback that can be told to refuse."""

import email
import email.policy
import ssl
from contextlib import contextmanager

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.services.servers import free_port


class MailServer:
    def __init__(self):
        self.port, self.emails, self.logins = free_port(), [], []
        self.refusals = {}  # the answer to MAIL, RCPT or DATA

    async def handle_MAIL(self, _server, _session, envelope, address, _options):
        envelope.mail_from = None if "MAIL" in self.refusals else address
        return self.refusals.get("MAIL", "250 OK")

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        envelope.rcpt_tos.append(address)
        return self.refusals.get("RCPT", "250 OK")

    async def handle_DATA(self, _server, _session, envelope):
        if "DATA" not in self.refusals:
            message = email.message_from_bytes(envelope.content, policy=email.policy.default)
            self.emails.append(message)
        return self.refusals.get("DATA", "250 OK")

    @property
    def recipients(self):
        return [message["To"] for message in self.emails]

    @contextmanager
    def running(self, scheme="smtp", password=None, authority=None):
        """With TLS, by a certificate of that `trustme.CA`."""
        options = {}
        if scheme != "smtp":
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            (authority or trustme.CA()).issue_cert("127.0.0.1").configure_cert(context)
            starts = {"tls_context": context, "require_starttls": True}
            options = {"ssl_context": context} if scheme == "smtps" else starts

        def authenticate(_server, _session, _envelope, _mechanism, login):
            self.logins.append(login.password.decode())
            return AuthResult(success=self.logins[-1] == password, handled=False)

        if password:
            options |= {"authenticator": authenticate, "auth_require_tls": False}
        controller = Controller(self, hostname="127.0.0.1", port=self.port, **options)
        controller.start()
        try:
            yield self
        finally:
            controller.stop()
