"""Dates and times as people write them, in English, French and German."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from apps.sheets.values.spelling import without_accents

NEXT_DAY = " (+1)"
"""Follows a time that is on the day after its date, as in a timetable."""

_LONGEST = 80
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_MONTH_NAMES = (
    "january janvier januar janner",
    "february fevrier februar",
    "march mars marz maerz mrz",
    "april avril",
    "may mai",
    "june juin juni",
    "july juillet juli",
    "august aout",
    "september septembre",
    "october octobre oktober",
    "november novembre",
    "december decembre dezember",
)
_WEEKDAY_NAMES = (
    "monday lundi montag",
    "tuesday mardi dienstag",
    "wednesday mercredi mittwoch",
    "thursday jeudi donnerstag",
    "friday vendredi freitag",
    "saturday samedi samstag",
    "sunday dimanche sonntag",
)
_CLOCK = re.compile(
    r"(?:^|(?<=[ ,])|(?<=[0-9])t)(?:(?:at|a|um|-) )?(?P<hour>[0-9]{1,2})"
    r"(?:(?::|\.| ?h ?)(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?"
    r"|(?= ?(?:h|uhr|[ap]\.?m)))"
    r" ?(?:(?P<half>[ap])\.?m\.?|h|uhr)? ?"
    r"(?P<zone>z|utc|gmt|(?:utc|gmt)[-+][0-9]|(?:utc|gmt)?[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)
_OFFSET = re.compile(r"([-+])([0-9]{1,2}):?([0-9]{2})?")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{1,2})\.?")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})()([01][0-9])([0-3][0-9])")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_SERIAL = re.compile(r"[2-6][0-9]{4}(?:[.,][0-9]+)?")
_NUMBERS = re.compile(r"[0-9]{1,4}(?:h[0-9]{2})?")
_UNTIL = re.compile(r" ?(?:-|\b(?:to|a|bis)\b) ?(?=[0-9]{1,2}(?:[:.h ]|[ap]m|$))")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th|er)\b|\b(?:of|the|le|den)\b")


@dataclass(frozen=True)
class Written:
    """What a text can mean. The two readings differ only where day and month could be swapped."""

    day_first: datetime | None = None
    month_first: datetime | None = None
    timed: bool = False
    """Whether it gives a time of day. Otherwise the readings are at the day's beginning."""
    zone: tzinfo | None = None
    """The zone that it names. The readings are on that zone's clock."""
    serial: bool = False
    """Whether it is a spreadsheet's count of days."""

    @property
    def ambiguous(self) -> bool:
        return bool(self.day_first and self.month_first and self.day_first != self.month_first)

    @property
    def order(self) -> bool | None:
        """True if only day-first makes a date of it, False if only month-first does."""
        return None if bool(self.day_first) == bool(self.month_first) else bool(self.day_first)


def understand(text: str) -> Written:
    simple = _simplified(text)
    if _SERIAL.fullmatch(simple):
        minutes = round(float(simple.replace(",", ".")) * 24 * 60)
        moment = _SPREADSHEET_EPOCH + timedelta(minutes=minutes)
        return Written(moment, moment, timed=moment.time() != time(), serial=True)
    days_later = timedelta(days=1 if simple.endswith(NEXT_DAY) else 0)
    clock = _CLOCK.search(simple.removesuffix(NEXT_DAY))
    if not clock:
        return Written(*_days(simple))
    since_midnight = _since_midnight(clock)
    zone = _zone(clock) if clock["zone"] else None
    if since_midnight is None or (clock["zone"] and not zone):
        return Written()
    first, second = (day and day + days_later + since_midnight for day in _days(simple[: clock.start()]))
    return Written(first, second, timed=True, zone=zone)


def as_end(moment: datetime) -> date:
    """An end as people give it: one at midnight is the day that it closes, and any other is itself."""
    return moment.date() - timedelta(days=1) if moment.time() == time() else moment


def is_overnight(begin: str, end: str) -> bool:
    """Whether the time of day in `end` comes before the one in `begin`."""
    clocks = (_CLOCK.search(_simplified(text)) for text in (begin, end))
    first, second = (clock and _since_midnight(clock) for clock in clocks)
    return first is not None and second is not None and second < first


def is_time(text: str) -> bool:
    """Whether the text is a time of day with no date."""
    return bool(_CLOCK.fullmatch(_simplified(text)))


def without_time(text: str) -> str:
    return _CLOCK.sub("", _simplified(text)).strip(" ,")


def span(text: str) -> tuple[str, str]:
    """`9:00–12:00` as its two times. Any other text comes first, with nothing second."""
    simple = _simplified(text)
    for until in _UNTIL.finditer(simple):
        begin, end = simple[: until.start()], simple[until.end() :]
        if is_time(end.rstrip(")]")) and _CLOCK.search(begin):
            return begin, end
    return text, ""


def weekdays(word: str) -> set[int]:
    """The days, from 0 for Monday, that a word can name: `di` is a German Tuesday or a French Sunday."""
    return _positions(word, _WEEKDAY_NAMES, shortest=2)


def month(word: str) -> int | None:
    found = _positions(word, _MONTH_NAMES, shortest=3)
    return min(found) + 1 if len(found) == 1 else None


def is_day_word(word: str) -> bool:
    return bool(_NUMBERS.fullmatch(word) or weekdays(word) or month(word))


def names_a_day(words: list[str]) -> bool:
    """Whether these words, of a heading perhaps, hold a weekday or a day with its month."""
    numbers = sum(map(str.isdecimal, words))
    return bool(_weekdays_in(words)) or numbers > 1 or (numbers > 0 and any(map(month, words)))


def fits(words: list[str], moment: datetime) -> bool:
    """Whether words such as `mon 12 10` or `12 oct 9h00` describe this moment."""
    named = _weekdays_in(words)
    months = [month(word) for word in words if month(word) and not weekdays(word)]
    if (named and moment.weekday() not in named) or (months and moment.month not in months):
        return False
    numbers = [int(n) for word in words if _NUMBERS.fullmatch(word) for n in word.split("h")]
    day = [moment.day] if months else [moment.day, moment.month]
    days = [[], [moment.day], day, [*day, moment.year], [*day, moment.year % 100], [moment.year, *day[::-1]]]
    return any(numbers == d + clock for d in days for clock in ([], [moment.hour, moment.minute]))


def _weekdays_in(words: list[str]) -> set[int]:
    """Within a sentence, short forms such as `die` and `mon` are ordinary words."""
    sentence = not all(map(is_day_word, words))
    return {day for word in words if len(word) > 4 or not sentence for day in weekdays(word)}


def _positions(word: str, names: tuple[str, ...], shortest: int) -> set[int]:
    return {n for n, line in enumerate(names) if len(word) >= shortest and f" {word}" in f" {line}"}


def _simplified(text: str) -> str:
    if len(text) > _LONGEST:
        return ""
    return " ".join(without_accents(text.lower().replace("–", "-")).split())


def _since_midnight(clock: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if clock["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    span = timedelta(hours=hour, minutes=minute, seconds=second)
    return span if minute < 60 and second < 60 and span <= timedelta(days=1) else None


def _zone(clock: re.Match[str]) -> tzinfo | None:
    """None for what only looks like an offset, as the end of `9:00-12:00` does."""
    sign, hours, minutes = found.groups("0") if (found := _OFFSET.search(clock["zone"])) else "+00"
    by_a_program = clock[0].startswith("t") or clock["second"]
    is_span = not by_a_program and clock["zone"].startswith("-") and int(hours) > int(clock["hour"])
    if is_span or int(hours) > 14 or int(minutes) > 59:
        return None
    offset = timedelta(hours=int(hours), minutes=int(minutes))
    return timezone(-offset if sign == "-" else offset)


def _days(text: str) -> tuple[datetime | None, datetime | None]:
    """The day-first and month-first readings of a date without its time."""
    text = text.strip(" ,")
    named = re.match(r"([a-z]+)[.,]* ?(.*)", text)
    if named and (stated := weekdays(named[1])):
        first, second = (day if day and day.weekday() in stated else None for day in _bare_days(named[2]))
        if first or second:
            return first, second
    return _bare_days(text)


def _bare_days(text: str) -> tuple[datetime | None, datetime | None]:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        day = _day(match[1], int(match[3]), match[4])
    elif match := _YEAR_LAST.fullmatch(text):
        day = _day(match[4], int(match[3]), match[1])
        if match[2] != ".":
            return day, _day(match[4], int(match[1]), match[3])
    elif text.isdigit() and _SERIAL.fullmatch(text):
        day = _SPREADSHEET_EPOCH + timedelta(days=int(text))
    else:
        day = _with_month_name(text)
    return day, day


def _with_month_name(text: str) -> datetime | None:
    parts = re.findall(r"[0-9]+|[^0-9 .,/-]+", _ORDINAL.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    months = [month(part) for part in parts if part not in numbers]
    if len(numbers) != 2 or len(months) != 1 or months[0] is None:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(year, months[0], day) if len(year) in (2, 4) and len(day) <= 2 else None


def _day(year: str, month: int, day: str) -> datetime | None:
    # Two-digit years turn where POSIX turns them: 68 is 2068, and 69 is 1969.
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    try:
        return datetime(full_year, month, int(day)) if 1900 <= full_year < 2200 else None
    except ValueError:
        return None
