"""Why a mail was not sent, and what to do about it."""

from __future__ import annotations

import smtplib
import ssl
from dataclasses import dataclass

from apps.text import Text, _

_NO_ADDRESS = _("This is not an email address. Correct it.")
_ADDRESS_REFUSED = _("The mail server refused this address. Check it for a slip.")
_BUSY = _("The mail server cannot take it just now. That usually passes by itself.")
_SIGN_IN = _("The mail server refused Placet’s user name or password. Tell whoever runs Placet.")
_SENDER = _("The mail server refused Placet’s sender address. Tell whoever runs Placet.")
_INSECURE = _("No secure connection to the mail server could be made. Tell whoever runs Placet.")
_UNREACHABLE = _("The mail server could not be reached. If that lasts, tell whoever runs Placet.")
_OTHER = _("The mail server did not take it. If that lasts, tell whoever runs Placet.")
_ADVICE = (_NO_ADDRESS, _ADDRESS_REFUSED, _BUSY, _SIGN_IN, _SENDER, _INSECURE, _UNREACHABLE, _OTHER)


@dataclass(frozen=True)
class Failure:
    advice: Text
    answer: str
    """What the mail server or the network said. Pages show it to owners alone."""

    @classmethod
    def of(cls, error: OSError | ValueError) -> Failure:
        replies = _replies(error)
        answer = " ".join(f"{code} {words}" for code, words in replies) or str(error)
        is_passing = any(400 <= code < 500 for code, _words in replies)
        return cls(_BUSY if is_passing else _advice(error), answer if isinstance(error, OSError) else "")

    @classmethod
    def read(cls, stored: str) -> Failure:
        """From `Mail.error`. One that does not begin with known advice is all answer."""
        first, _break, answer = stored.partition("\n")
        return next((cls(each, answer) for each in _ADVICE if each.template == first), cls(_OTHER, stored))

    @property
    def stored(self) -> str:
        """The advice in English, and the answer on the next line."""
        return f"{self.advice.template}\n{self.answer}".replace("\0", "").strip()

    @property
    def is_final(self) -> bool:
        """Whether the address is to blame, so that trying again cannot help."""
        return self.advice in (_NO_ADDRESS, _ADDRESS_REFUSED)


def _advice(error: OSError | ValueError) -> Text:
    match error:
        case smtplib.SMTPRecipientsRefused():
            return _ADDRESS_REFUSED
        case smtplib.SMTPAuthenticationError() | smtplib.SMTPSenderRefused(smtp_code=530):
            return _SIGN_IN
        case smtplib.SMTPSenderRefused():
            return _SENDER
        case ssl.SSLError() | smtplib.SMTPNotSupportedError():
            return _INSECURE
        case smtplib.SMTPResponseException():
            return _OTHER
        case OSError():
            return _UNREACHABLE
    return _NO_ADDRESS


def _replies(error: Exception) -> list[tuple[int, str]]:
    replies: list[tuple[int, bytes | str]] = []
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        replies += error.recipients.values()
    elif isinstance(error, smtplib.SMTPResponseException):
        replies.append((error.smtp_code, error.smtp_error))
    return [
        (code, said if isinstance(said, str) else said.decode(errors="replace")) for code, said in replies
    ]
