"""Handing an e-mail to the mail server, and saying in plain words why it was not taken."""

import smtplib
import ssl
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.core import mail

from windsite.core.cache import shared
from windsite.core.messages import Refusal, TransientError

NEEDS_LOGIN = (530, 534, 535, 538)
TOO_LARGE = 552
FAILED_TEST = "failed test e-mail"  # the key of its error, until some e-mail is taken


def send(
    email: mail.EmailMessage, accepted: Callable[[], object] = bool, timeout: float | None = None
) -> None:
    """Raises a `Refusal` where trying again is of no use, and otherwise a `TransientError`."""
    if not settings.EMAIL_HOST and settings.EMAIL_BACKEND.endswith("smtp.EmailBackend"):
        raise Refusal("No mail server is set. Set WINDSITE_SMTP_URL, restart, and retry.")
    server = mail.get_connection(timeout=timeout)
    try:
        server.open()
        server.send_messages([email])
    except (OSError, UnicodeEncodeError) as error:
        raise _explained(error) from error
    else:
        accepted()
        shared.delete(FAILED_TEST)
    finally:
        # A failed goodbye must not make an accepted e-mail go again.
        with suppress(OSError):
            server.close()


def _explained(error: Exception) -> Refusal | TransientError:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return _answer(error, *next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        return _answer(error, error.smtp_code, error.smtp_error)
    cause = str(error).rstrip(".") or type(error).__name__
    if isinstance(error, UnicodeEncodeError):
        return Refusal("A mail server's user and password must be in Latin letters. Change them.")
    is_cut = isinstance(error, ssl.SSLEOFError | ssl.SSLZeroReturnError)
    if isinstance(error, smtplib.SMTPNotSupportedError | ssl.SSLError) and not is_cut:
        return Refusal(
            "No safe connection or login could be agreed with the mail server: %(cause)s. Check "
            "the scheme, host and port of WINDSITE_SMTP_URL, and the server's certificate.",
            cause=cause,
        )
    return TransientError(
        "The mail server cannot be reached: %(cause)s. Check that it runs, and WINDSITE_SMTP_URL.",
        cause=cause,
    )


def _answer(error: Exception, code: int, text: bytes | str) -> Refusal | TransientError:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    reply = " ".join(f"{code} {words}".split()).rstrip(".")[:300]
    if code < 500:
        return TransientError("The mail server puts the e-mail off: %(reply)s.", reply=reply)
    if code in NEEDS_LOGIN or isinstance(error, smtplib.SMTPAuthenticationError):
        return Refusal(
            "The mail server refused the login: %(reply)s. Correct the user and password in "
            "WINDSITE_SMTP_URL, restart, and retry.",
            reply=reply,
        )
    if code == TOO_LARGE:
        return Refusal(
            "The e-mail is too large for the mail server, or the mailbox is full: %(reply)s. "
            "Have the limit raised or the mailbox emptied, and retry.",
            reply=reply,
        )
    if isinstance(error, smtplib.SMTPSenderRefused):
        return Refusal(
            "The mail server refused the sender's address: %(reply)s. Set WINDSITE_MAIL_FROM to "
            "one that this login may use, restart, and retry.",
            reply=reply,
        )
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return Refusal(
            "The mail server refused the address: %(reply)s. Correct or remove the subscriber.",
            reply=reply,
        )
    return Refusal(
        "The mail server refused the e-mail: %(reply)s. Check the address and WINDSITE_MAIL_FROM.",
        reply=reply,
    )
