"""What a letter to a family may be about. A letter is dropped unsent once its topic no longer holds."""

from __future__ import annotations

from decimal import Decimal

CHOICES = "choices"
OFFER, CANCELLATION, PAYMENT, REQUEST, LINK, ERASURE = (
    "offer",
    "cancelled",
    "payment",
    "request",
    "link",
    "erasure",
)


def topic(name: str, *about: object) -> str:
    return ":".join(map(str, (name, *about)))


def payment(due: Decimal, currency: str) -> str:
    return topic(PAYMENT, due, currency)


def link(first: int, second: int) -> str:
    """The last word about two children takes the place of an earlier one."""
    return topic(LINK, *sorted((first, second)))
