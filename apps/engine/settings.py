"""A kind's settings, declared once for the command line, the pages and storage."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from apps.sheets.dataset import BadInput, Fault
from apps.sheets.values.cells import Cell, ListOf, Unreadable, Words, YesNo
from apps.text import Text, _

T = TypeVar("T")


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    cell: Cell
    label: Text
    help: Text | None
    question: Text | None
    """Set where no default suits everybody. Placet then guesses from the data, and asks if it cannot tell."""
    explanations: Mapping[str, Text]
    """What each choice does, shown with the question."""
    advanced: bool
    group: str | None
    """Settings of a group share one flag: `weight_lone` in group `weight` is `--weight lone=5`."""
    heading: Text | None
    """On the pages, it stands above this setting and those that follow."""

    def parse(self, text: str) -> Any:
        """An empty text switches a setting off if it can be off, and otherwise means its default."""
        if text.strip():
            return self.cell.parse(text.strip())
        can_be_off = self.default is not None and isinstance(self.cell, ListOf | Words | YesNo)
        return self.cell.empty if can_be_off else self.default


@dataclass(frozen=True)
class Guess:
    """What a setting is taken to be while nobody has decided it."""

    value: Any
    certain: bool
    """Whether the data leaves nothing to ask."""


def setting(
    default: T,
    cell: Cell,
    label: Text,
    help: Text | None = None,
    *,
    question: Text | None = None,
    explanations: Mapping[str, Text] | None = None,
    advanced: bool = False,
    group: str | None = None,
    heading: Text | None = None,
) -> T:
    """Declares one field of a `Settings` dataclass."""
    described = Setting(
        "", default, cell, label, help, question, explanations or {}, advanced, group, heading
    )
    return dataclasses.field(default=default, metadata={"setting": described})


@dataclass(frozen=True)
class Settings:
    """The base of each kind's settings. A field `at_least` is the flag `--at-least`."""

    @classmethod
    def describe(cls) -> list[Setting]:
        fields = dataclasses.fields(cls)
        return [dataclasses.replace(field.metadata["setting"], name=field.name) for field in fields]

    @classmethod
    def to_decide(cls) -> list[str]:
        """The names of the settings that have a question."""
        return [each.name for each in cls.describe() if each.question]

    @classmethod
    def parse(cls, texts: Mapping[str, str]) -> Self:
        """Settings from their texts by name, with defaults for the rest. Raises `BadInput`."""
        known = {each.name: each for each in cls.describe()}
        values, faults = {}, []
        for name, text in texts.items():
            if name not in known:
                faults.append(Fault(_("There is no such setting."), column=name, value=text))
                continue
            try:
                values[name] = known[name].parse(text)
            except Unreadable as error:
                faults.append(Fault(error.message, column=name, value=text))
        settings = cls(**values)
        if faults := faults or settings.faults():
            raise BadInput(faults)
        return settings

    def faults(self) -> list[Fault]:
        """Faults between settings, each with the setting's name as its column."""
        return []

    def guessing(self, guesses: Mapping[str, Guess]) -> Self:
        return dataclasses.replace(self, **{name: guess.value for name, guess in guesses.items()})

    def texts(self) -> dict[str, str]:
        return {each.name: each.cell.format(getattr(self, each.name)) for each in self.describe()}
