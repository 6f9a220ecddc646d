"""What only the person who brought the files can say: what a heading or a shape means, and whom a name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

NEW = ""
"""The answer that a row is none of those in the round that it is like."""
ALL_ROWS = "*"
"""The key of an answer for all such rows that have none of their own: `NEW`, or `SAME`."""
SAME = "same"


@dataclass(frozen=True)
class Heading:
    """A heading that Placet does not know by itself, or that was mapped by hand."""

    table: str
    text: str
    example: str
    column: str | None = None
    """What it was mapped to. The empty name leaves it out."""
    guess: str | None = None
    """The column that it is read as unless it is mapped, going by what it speaks of."""


@dataclass(frozen=True)
class Candidate:
    id: str
    description: str


@dataclass(frozen=True)
class Mention:
    """One row in which an ambiguous name stands."""

    key: str
    row: int
    cells: str


@dataclass(frozen=True)
class Ambiguity:
    """A name that fits several rows. An answer under a mention's key comes before one under `key`."""

    key: str
    source: str
    column: str
    value: str
    candidates: list[Candidate]
    mentions: list[Mention] = field(default_factory=list)

    @property
    def is_about_a_row(self) -> bool:
        """Whether it asks if a row of the file is one of the round's."""
        return self.candidates[-1].id == NEW


@dataclass(frozen=True)
class Unread:
    """A file, sheet or column that was not read, though it looks as if it mattered."""

    name: str
    left_out: bool
    """Whether the user has said to plan without it."""


@dataclass(frozen=True)
class Question:
    """Something that can be read in several ways. With a `guess`, it needs no answer."""

    key: str
    place: str
    text: str
    options: list[Candidate]
    guess: str | None
    answer: str | None
    lasting: bool
    """Whether its answer holds for the organisation's later files too."""

    @property
    def is_open(self) -> bool:
        return self.answer is None and self.guess is None

    @property
    def with_its_place(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text

    @property
    def is_about_a_sheet(self) -> bool:
        """Whether it is which table a file or sheet holds, which every import lists."""
        return self.key.startswith("sheet:")


@dataclass(frozen=True)
class Understanding:
    """How one file or sheet was read, in sentences for its owner to check."""

    sentences: list[str]
    examples: list[str]
    """A few of its rows, read back."""


@dataclass(frozen=True)
class Questions:
    """Those that have an answer are listed too, so that it can be seen and changed."""

    headings: list[Heading] = field(default_factory=list)
    names: list[Ambiguity] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    readings: list[Question] = field(default_factory=list)
    recognised: list[Heading] = field(default_factory=list)
    """The headings that are known as other words for their columns, and can be mapped all the same."""

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Questions:
        """The reverse of `dataclasses.asdict`."""
        lists = {"candidates": Candidate, "mentions": Mention}
        names = [
            Ambiguity(**each | {name: [part(**item) for item in each[name]] for name, part in lists.items()})
            for each in stored["names"]
        ]
        return cls(
            [Heading(**each) for each in stored["headings"]],
            names,
            [Unread(**each) for each in stored["unread"]],
            [
                Question(**each | {"options": [Candidate(**option) for option in each["options"]]})
                for each in stored["readings"]
            ],
            [Heading(**each) for each in stored["recognised"]],
        )
