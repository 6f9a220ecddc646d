"""Ratings as surveys give them: as a grid, as ranks, or in words."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from apps.sheets.dataset import Dataset, Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.remarks import quoted
from apps.sheets.shapes.choices import REFUSAL, Choosable, latest_answers, ranked_choices
from apps.sheets.shapes.direction import RANKS, RATINGS, direction
from apps.sheets.shapes.forms import has_timestamps, matrices_in
from apps.sheets.shapes.grids import grid_in
from apps.sheets.shapes.ranks import rank_of
from apps.sheets.values.formulas import ERROR
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, is_nothing, shortened, whole, words
from apps.teaching.solver.inputs.columns import COURSE, PROFESSOR, RATE, SOURCE, TYPE
from apps.text import Ref, Sayable, Text, _, joined

BAN, NO_RATING = "ban", "none"

_BEST = 10
_FEWEST_RANKS = 5
"""With so many or fewer, the ranks are worth 10, 8, 6, 4 and 2."""
_MOST_WORDS = 15
_WORDS = (
    (
        BAN,
        r"unable|cannot|can t|can not|(not|un) ?(qualified|able|available)|impossible|ne peux pas|unmoglich"
        r"|kann nicht",
    ),
    ("0", r"neutral|indifferent|no (preference|opinion)|neither.*|neutre|egal|maybe|peut etre|vielleicht"),
    (
        "-8",
        r"never|please not|no way|strongly (disagree|dislike)|not at all.*|jamais|pas du tout"
        r"|(auf )?keinen fall",
    ),
    (
        "-4",
        r"no|unwilling|reluctant\w*|avoid|dislike|disagree|(would )?(rather|prefer) not( to)?( teach)?"
        r"|not (very )?(interested|preferred|keen|willing)|non|plutot pas|nein|lieber nicht|ungern",
    ),
    (
        "1",
        r"if (needed|necessary|need be|i must|required)|(willing |ok )?if .*|si (necessaire|besoin)"
        r"|notfalls|wenn notig",
    ),
    (
        "10",
        r"love( (it|to))?( teach)?|would love( to)?( teach)?|favou?rite|strongly (agree|prefer\w*)|(very"
        r"|highly) (keen|interested|much|preferred|gladly)|tres volontiers|sehr gerne?",
    ),
    (
        "8",
        r"prefer(red)?( to teach)?|keen|eager|wants?( to( teach)?)?|gladly|volontiers|prefere|souhaite"
        r"|gerne?|bevorzugt",
    ),
    ("5", r"yes|x|agree|interested|like|happy to( teach)?|oui|interesse|ja"),
    (
        "3",
        r"willing( to teach)?|ok|okay|somewhat interested|fine|able|can( teach)?|could( teach)?|acceptable"
        r"|possible|qualified"
        r"|d accord|moglich|bereit",
    ),
)
_OPTIONS: dict[str, Sayable] = {
    **{str(rate): _("The rating {rate}", rate=rate) for rate in range(_BEST, -_BEST - 1, -1)},
    BAN: _("Must not teach"),
    NO_RATING: _("No rating"),
}
_SCALE = re.compile(r"\(.*\)|[0-9]+ ?(?:=|is|being).*")
_LABELLED = re.compile(r"([-−+]?[0-9]{1,2}) ?[-–=:(.] ?[^\W\d].*")
_RANK_HEADINGS = {"rank", "ranking", "rang", "choice", "choix", "priority", "priorite", "prioritat", "wahl"}


def as_rows(sheet: Sheet, context: Context) -> Sheet:
    found = headings.match(context.schema["preferences"], sheet.header)
    ranks = [p for p, heading in enumerate(sheet.header) if fold(heading) in _RANK_HEADINGS]
    courses = Choosable.among(["courses"], context)
    if "rate" in found and not matrices_in(sheet.header, courses.knows):
        return sheet
    if "course" in found and ranks:
        return _from_ranks(sheet, ranks[0], context)
    if "course" not in found and (
        chosen := ranked_choices(sheet, context, PROFESSOR, courses, ("course", "rank"))
    ):
        return _from_ranks(chosen, len(chosen.header) - 1, context)
    if not (grid := grid_in(sheet, context, PROFESSOR, COURSE, RATE, keep=(SOURCE, TYPE))):
        return sheet
    if has_timestamps(grid.sheet) and grid.side is PROFESSOR:
        grid = replace(
            grid, sheet=latest_answers(grid.sheet, context, PROFESSOR, grid.corner, grid.titles, (), courses)
        )
    if REFUSAL.search(" ".join(words(_SCALE.sub("", topic := grid.wording or sheet.name)))):
        return grid.as_rows(
            "rate", context, lambda text: f"{shortened(topic, 40)}: {text}"
        )  # so `x` is asked about
    are_ranks = (
        direction(grid.by_person(PROFESSOR), grid.wording, grid.sheet, context.remarks, usually=RATINGS)
        == RANKS
    )
    rows = grid.as_rows("rate", context)
    return _from_ranks(rows, len(rows.header) - 1, context) if are_ranks else rows


def _from_ranks(sheet: Sheet, at: int, context: Context) -> Sheet:
    """A course that one answer names twice keeps its better rank."""
    ranks = {text: rank_of(whole(text)) for text in set(sheet.column(at))}
    last = max([_FEWEST_RANKS, *filter(None, ranks.values())])

    def rating(rank: int) -> int:
        return math.ceil(_BEST * (last + 1 - rank) / last)

    rows: dict[tuple[object, ...], tuple[int, list[str]]] = {}
    for number, cells in sorted(sheet.rows, key=lambda row: (row[0], ranks[row[1][at]] or 0)):
        if (rank := ranks[cells[at]]) != 0:
            text = Placed(
                str(rating(rank)) if rank else cells[at], getattr(cells[at], "heading", sheet.header[at])
            )
            rows.setdefault(
                (number, *cells[:at], *cells[at + 1 :]), (number, [*cells[:at], text, *cells[at + 1 :]])
            )
    note = _(
        "Ranks become ratings: a first choice is {first}, and a second is {second}.",
        first=rating(1),
        second=rating(2),
    )
    context.remarks.note(sheet.source, note)
    return replace(
        sheet, header=[*sheet.header[:at], "rate", *sheet.header[at + 1 :]], rows=list(rows.values())
    )


def split_bans(sheet: Sheet, context: Context) -> list[Sheet]:
    """Puts numbers in place of words. One such as `Unable` is a ban, which no other wish can outweigh."""
    found = headings.positions(context.schema["preferences"], sheet.header)
    if "rate" not in found or not (meaning := _meanings(sheet, found["rate"], context)):
        return [sheet]
    at, rows, bans = found["rate"], [], []
    named = [name for name in ("professor", "course", "type") if name in found]
    for number, cells in sheet.rows:
        meant = meaning(cells[at])
        if meant == BAN and "course" in found and cells[found["course"]]:
            bans.append((number, ["forbid", *(cells[found[name]] for name in named)]))
        elif meant != NO_RATING:
            text = Placed(
                str(-_BEST) if meant == BAN else meant, getattr(cells[at], "heading", sheet.header[at])
            )
            rows.append((number, [*cells[:at], text, *cells[at + 1 :]]))
    return [
        replace(sheet, rows=rows),
        *([Sheet(sheet.source, "rules", ["rule", *named], bans)] if bans else []),
    ]


def _meanings(sheet: Sheet, at: int, context: Context) -> Callable[[str], str] | None:
    """None if there are no words, or too many to be a scale."""
    firsts = {category_key(cells[at]): (number, cells[at]) for number, cells in reversed(sheet.rows)}
    worded = {
        key: first
        for key, first in reversed(firsts.items())
        if key and not readings(first[1]) and not ERROR.fullmatch(first[1])
    }
    if not 0 < len(worded) <= _MOST_WORDS:
        return None
    meanings = {}
    for key, (number, text) in sorted(worded.items(), key=lambda pair: pair[1][0]):
        doubt = Fault(
            _("Which rating is “{value}”?", value=shortened(text)),
            sheet.source,
            number,
            getattr(text, "heading", sheet.header[at]),
            str(text),
        )
        chosen = context.remarks.ask(f"word:{key}", doubt, _OPTIONS, guess=_guess(text), lasting=True)
        meanings[key] = chosen or NO_RATING
    said = tuple(
        _("{words}: {meaning}", words=quoted([worded[key][1]]), meaning=_OPTIONS[each])
        for key, each in meanings.items()
    )
    context.remarks.note(sheet.source, _("Words stand for ratings. {meanings}.", meanings=joined(said, ". ")))
    return lambda text: meanings.get(category_key(text), text)


def _guess(text: str) -> str | None:
    if is_nothing(text):
        return NO_RATING
    if (labelled := _LABELLED.fullmatch(text)) and (
        rate := str(int(labelled[1].replace("−", "-")))
    ) in _OPTIONS:
        return rate
    wording = " ".join(words(text[:200])).removeprefix("i am ").removeprefix("i ")
    return next((meaning for meaning, pattern in _WORDS if re.fullmatch(pattern, wording)), None)


def lifted_bans(context: Context, given: Dataset) -> Iterator[Row]:
    """The round's bans on a course that the files say somebody would like to teach."""
    keen = {(row["professor"], row["course"]) for row in given["preferences"] if row["rate"] > 0}
    keen -= {(row["professor"], row["course"]) for row in context.stored["preferences"] if row["rate"] > 0}
    return (
        row
        for row in context.stored["rules"]
        if row["rule"] == "forbid" and (row["professor"], row["course"]) in keen
    )


def read_back(rows: Sequence[Row]) -> Text:
    """The best two and the worst."""
    ordered = sorted(rows, key=lambda row: -row["rate"])
    parts = []
    for row in [*ordered[:2], *ordered[2:][-1:]]:
        about = (row["course"] and Ref("courses", row["course"]), row["type"], row["semester"], row["campus"])
        parts.append(
            _(
                "{rate} for {course}",
                rate=row["rate"],
                course=joined(filter(None, about), " · ") if any(about) else _("any course"),
            )
        )
    return _("{name}: {facts}", name=Ref("professors", rows[0]["professor"]), facts=joined(parts, ", "))
