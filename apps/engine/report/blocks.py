"""What staff look at, as plain values. The pages, `report.html` and workbooks all show these."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeAlias

from apps.text import Ref, Sayable, Text

Tone: TypeAlias = Literal["", "good", "warning", "bad", "quiet"]


@dataclass(frozen=True, kw_only=True)
class Block:
    """One part of a report. A kind may add its own, with a template that is given `block`."""

    template: ClassVar[str]
    title: Sayable = None
    note: Text | None = None
    """One or two sentences on how to read it."""


@dataclass(frozen=True)
class Figure:
    label: Text
    value: Sayable
    note: Text | None = None
    tone: Tone = ""


@dataclass(frozen=True)
class Statement:
    """One plain sentence on how good a plan is, in its users' terms."""

    label: Text
    text: Text
    value: Sayable
    """The sentence's figure. With the label, it stands in a table beside other plans'."""
    tone: Tone = ""
    behind: Listing | None = None
    """The people or courses that it is about."""

    @property
    def key(self) -> str:
        return "-".join(re.findall("[a-z]+", self.label.template.lower()))


@dataclass(frozen=True, kw_only=True)
class Figures(Block):
    template = "report/figures.html"
    figures: Sequence[Figure]


@dataclass(frozen=True)
class Marked:
    """A cell of a listing that stands out."""

    value: Sayable
    tone: Tone
    link: Ref | None = None
    """What it leads to on the pages, where that is not the value itself."""


class LazyRows(Sequence[Sequence["Sayable | Marked"]]):
    """The rows of a long listing, each made from its item only when it is shown."""

    def __init__(self, items: Sequence[Any], row: Callable[[Any], Sequence[Sayable | Marked]]) -> None:
        self._items, self._row = items, row

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        found = self._items[index]
        return list(map(self._row, found)) if isinstance(index, slice) else self._row(found)


@dataclass(frozen=True, kw_only=True)
class Listing(Block):
    """A table. The pages give a long one search, sorting and pages."""

    template = "report/listing.html"
    columns: Sequence[Sayable]
    rows: Sequence[Sequence[Sayable | Marked]]
    totals: Sequence[Sayable] = ()
    empty: Text | None = None
    """What to say when there are no rows."""


@dataclass(frozen=True)
class Bar:
    label: Sayable
    value: float
    target: float | None = None
    """A mark on the bar: what was expected, ideal or available."""
    tone: Tone = ""
    note: Sayable = None


@dataclass(frozen=True, kw_only=True)
class Bars(Block):
    template = "report/bars.html"
    bars: Sequence[Bar]


@dataclass(frozen=True, kw_only=True)
class Histogram(Block):
    """How values are spread, for each of some groups on one scale."""

    template = "report/histogram.html"
    groups: Sequence[tuple[Sayable, Sequence[float]]]
    x_label: Text
    y_label: Text


@dataclass(frozen=True)
class Series:
    label: Sayable
    points: Sequence[tuple[float, float]]
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Lines(Block):
    """Values that hold from each point until the next."""

    template = "report/lines.html"
    series: Sequence[Series]
    x_label: Text
    y_label: Text


@dataclass(frozen=True)
class Section:
    """One tab of a plan's page, and one chapter of `report.html`."""

    key: str
    title: Text
    blocks: Sequence[Block]
