"""Sentences that are put into words late: in the reader's language, with today's names.

Solvers know ids only, and what they say may be stored for years. So a message is a template with
values, a person in it is a `Ref`, and `say` looks names up when somebody reads it.
"""

from __future__ import annotations

import gettext
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias


@dataclass(frozen=True, slots=True, order=True)
class Ref:
    """One row of a table: a child, a course, a class."""

    table: str
    id: str


@dataclass(frozen=True, slots=True)
class Text:
    """A translatable template with `{named}` values. Make one with `_` or `ngettext`."""

    template: str
    values: Mapping[str, Sayable] = field(default_factory=dict, hash=False)
    plural: str | None = None

    def __str__(self) -> str:
        return say(self)


class Money(Decimal):
    """An amount in the round's currency, which solvers do not know. It is looked up like a name."""


CURRENCY = Ref("_currency", "")

Sayable: TypeAlias = (
    "Text | Ref | str | int | float | Decimal | Fraction | date | time | tuple[Sayable, ...] | None"
)
Names: TypeAlias = Callable[[Ref], Sayable]


def _(template: str, /, **values: Sayable) -> Text:
    return Text(template, values)


def ngettext(singular: str, plural: str, count: int, /, **values: Sayable) -> Text:
    """A text that depends on a number, which both templates can show as `{count}`."""
    return Text(singular, {"count": count, **values}, plural)


def some_of(some: Sayable, all: Sayable) -> Text:
    return _("{some} of {all}", some=some, all=all)


def joined(parts: Iterable[Sayable], separator: str) -> Text:
    """Lines or paragraphs as one text, each still to be put into its reader's language."""
    values = {f"part{number}": part for number, part in enumerate(parts)}
    return Text(separator.join(f"{{{name}}}" for name in values) or "{none}", values or {"none": None})


def in_currency(amount: Decimal, currency: Sayable) -> Sayable:
    """With two decimals, and the currency where the reader's language puts it."""
    cents = Decimal(f"{amount:.2f}")
    return (
        _("{currency}{space}{amount}", amount=cents, currency=currency, space="\u00a0") if currency else cents
    )


class Language:
    """Plain English. The web application installs a subclass that follows the reader's language."""

    def gettext(self, template: str) -> str:
        return template

    def ngettext(self, singular: str, plural: str, count: int) -> str:
        return gettext.NullTranslations().ngettext(singular, plural, count)

    def number(self, value: Decimal) -> str:
        return f"{value:,f}"

    def moment(self, value: date | time) -> str:
        if isinstance(value, datetime):
            return f"{value:%a} {value.day} {value:%b %Y %H:%M}"
        return f"{value.day} {value:%b %Y}" if isinstance(value, date) else f"{value:%H:%M}"


_language = Language()


def install(language: Language) -> None:
    global _language
    _language = language


def say(value: Sayable, names: Names | None = None) -> str:
    """Plain text for any value. Without `names`, rows are called by their ids."""
    match value:
        case str():
            return value
        case Text():
            return _translate(value).format_map({k: say(v, names) for k, v in value.values.items()})
        case Ref():
            return say(names(value), names) if names else value.id
        case bool():
            return say(_("yes") if value else _("no"))
        case Money():
            return say(in_currency(value, say(CURRENCY, names)))
        case int() | float() | Decimal() | Fraction():
            return _language.number(_rounded(value))
        case date() | time():
            return _language.moment(value)
        case tuple():
            return _listed([say(part, names) for part in value])
        case None:
            return ""


def _listed(words: list[str]) -> str:
    if len(words) < 2:
        return "".join(words)
    return say(_("{others} and {last}", others=", ".join(words[:-1]), last=words[-1]))


def refs(value: Sayable) -> Iterator[Ref]:
    """Every row that a value names."""
    if isinstance(value, Ref):
        yield value
    elif isinstance(value, Text):
        yield from refs(tuple(value.values.values()))
    elif isinstance(value, tuple):
        for part in value:
            yield from refs(part)


def _translate(text: Text) -> str:
    count = text.values.get("count")
    if text.plural is not None and isinstance(count, int):
        return _language.ngettext(text.template, text.plural, count)
    return _language.gettext(text.template)


def _rounded(value: float | Decimal | Fraction) -> Decimal:
    """Decimals are shown as given; results of arithmetic get two decimals at most."""
    if isinstance(value, Decimal | int):
        return Decimal(value)
    return Decimal(f"{float(value):.2f}").normalize() + 0


def to_json(value: Sayable) -> Any:
    """The stored form of a value. `from_json` must go on reading every form written here."""
    match value:
        case Text():
            values = {name: to_json(part) for name, part in value.values.items()}
            return {"text": value.template, "plural": value.plural, "values": values}
        case Ref():
            return {"ref": [value.table, value.id]}
        case tuple():
            return [to_json(part) for part in value]
        case Decimal() | Fraction() | date() | time():
            return {type(value).__name__.lower(): str(value)}
        case _:
            return value


_READERS: Mapping[str, Callable[[Any], Sayable]] = {
    "ref": lambda pair: Ref(*pair),
    "decimal": Decimal,
    "money": Money,
    "fraction": Fraction,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
    "time": time.fromisoformat,
}


def from_json(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(map(from_json, stored))
    if not isinstance(stored, dict):
        return stored
    if "text" in stored:
        values = {name: from_json(part) for name, part in stored["values"].items()}
        return Text(stored["text"], values, stored["plural"])
    [(form, content)] = stored.items()
    return _READERS[form](content)
