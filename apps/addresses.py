"""What an email address is, for tables, forms, signing in and sending alike."""

from __future__ import annotations

from functools import lru_cache

import email_validator
from email_validator import EmailNotValidError, ValidatedEmail

# Schools' own networks and trial installations have addresses under `.local` and `.test`.
email_validator.SPECIAL_USE_DOMAIN_NAMES.clear()

_REFUSAL = "This is not an email address."
_REMEMBERED = 50_000
"""A round's addresses are all read again whenever its participants are listed."""


class NotAnAddress(ValueError):
    """Its message leaves the text out, so that it can be logged."""


def normalised(text: str) -> str:
    """The address with its domain in one spelling: `Ana@XN--MLLER-KVA.example` is `Ana@müller.example`."""
    return _validated(text).normalized


def usable(text: str) -> str:
    """The normalised address, or nothing for a text that is none."""
    try:
        return normalised(text)
    except NotAnAddress:
        return ""


def for_transport(text: str) -> str:
    """The address in ASCII. Django by itself would send mail for `straße.example` to another domain."""
    return str(_validated(text).ascii_email)


@lru_cache(_REMEMBERED)
def _validated(text: str) -> ValidatedEmail:
    """Before the `@` only ASCII is allowed, since neither browsers' fields nor Django's mail carry more."""
    if "=?" in text:  # Python's mail would decode `=?utf-8?q?ada?=` as `ada`
        raise NotAnAddress(_REFUSAL)
    try:
        return email_validator.validate_email(
            text,
            allow_smtputf8=False,
            check_deliverability=False,
            globally_deliverable=not text.endswith("@localhost"),
        )
    except EmailNotValidError:
        raise NotAnAddress(_REFUSAL) from None
