"""The geometry of the SVG charts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from apps.engine.report.blocks import Bar, Bars, Histogram, Lines, Series
from apps.text import Sayable

WIDTH = 760
LEFT, RIGHT, TOP, BOTTOM = 72, 20, 12, 44
"""The margins around the plot, which hold the axes' labels."""


@dataclass(frozen=True)
class Axis:
    """Maps values onto the pixels from `start` to `end`."""

    low: float
    high: float
    step: float
    start: float
    end: float

    @classmethod
    def around(
        cls, values: Iterable[float], start: float, end: float, *, steps: int = 5, least: float = 0
    ) -> Axis:
        """An axis that covers the values in about so many round steps, each of at least `least`."""
        known = list(values) or [0.0]
        low, high = min(known), max(known)
        rough = max((high - low) / steps or abs(high) / 10 or 1, least)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        first = math.floor(low / step)
        return cls(first * step, max(math.ceil(high / step), first + 1) * step, step, start, end)

    def at(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[tuple[float, Decimal]]:
        places = max(0, -math.floor(math.log10(self.step)))
        values = [self.low + n * self.step for n in range(round((self.high - self.low) / self.step) + 1)]
        return [(self.at(value), Decimal(f"{value:.{places}f}")) for value in values]


@dataclass(frozen=True)
class Frame:
    """A plot with its two axes."""

    x: Axis
    y: Axis
    height: int
    width: int = WIDTH

    @classmethod
    def around(cls, xs: Iterable[float], ys: Iterable[float], height: int, *, least_y: float = 0) -> Frame:
        x = Axis.around(xs, LEFT, WIDTH - RIGHT, steps=8)
        return cls(x, Axis.around(ys, height - BOTTOM, TOP, steps=height // 55, least=least_y), height)


@dataclass(frozen=True)
class LineChart:
    frame: Frame
    paths: Sequence[tuple[Series, str]]


def line_chart(block: Lines) -> LineChart:
    """A search starts far off, so its first values are clipped: they would flatten all the rest."""
    drawn = [series for series in block.series if series.points]
    xs = [0, *(x for series in drawn for x, _y in series.points)]
    frame = Frame.around(xs, (y for series in drawn for y in _settled(series)), 280)

    def path(series: Series) -> str:
        ys = (frame.y.at(min(max(y, frame.y.low), frame.y.high)) for _x, y in series.points)
        first, *rest = zip((frame.x.at(x) for x, _y in series.points), ys, strict=True)
        return f"M{first[0]} {first[1]}" + "".join(f"H{x}V{y}" for x, y in rest)

    return LineChart(frame, [(series, path(series)) for series in drawn])


def _settled(series: Series) -> list[float]:
    """The values, less those of the very start if they are far from the last."""
    end, last = series.points[-1]
    return [y for x, y in series.points if x >= end / 10 or abs(y - last) <= abs(last) / 4]


@dataclass(frozen=True)
class Column:
    x: float
    y: float
    width: float
    height: float
    low: float
    high: float
    count: int


@dataclass(frozen=True)
class ColumnChart:
    label: Sayable
    frame: Frame
    columns: Sequence[Column]


def histograms(block: Histogram) -> list[ColumnChart]:
    everything = [float(value) for _label, values in block.groups for value in values]
    bins = Axis.around(everything, 0, 1, steps=30)
    last = len(bins.ticks) - 2
    charts = []
    for label, values in block.groups:
        counts = Counter(min(int((float(value) - bins.low) / bins.step), last) for value in values)
        frame = Frame.around((bins.low, bins.high), (0, *counts.values()), 190, least_y=1)
        columns = []
        for index, count in sorted(counts.items()):
            low = bins.low + index * bins.step
            left, right, top = frame.x.at(low), frame.x.at(low + bins.step), frame.y.at(count)
            size = round(right - left - 1, 1), round(frame.y.start - top, 1)
            columns.append(Column(left, top, *size, low, low + bins.step, count))
        charts.append(ColumnChart(label, frame, columns))
    return charts


@dataclass(frozen=True)
class BarShape:
    """Positions in percent of the width. A negative bar grows leftwards from zero."""

    bar: Bar
    x: float
    width: float
    target: float | None


def bar_shapes(block: Bars) -> list[BarShape]:
    values = [0.0, *(float(value) for bar in block.bars for value in (bar.value, bar.target or 0))]
    axis = Axis(min(values), max(values) if any(values) else 1, 1, 0, 99.5)
    return [
        BarShape(
            bar,
            axis.at(min(float(bar.value), 0)),
            round(abs(axis.at(float(bar.value)) - axis.at(0)), 1),
            None if bar.target is None else axis.at(float(bar.target)),
        )
        for bar in block.bars
    ]
