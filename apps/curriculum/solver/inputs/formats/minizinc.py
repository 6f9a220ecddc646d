"""The BACP and GBACP files of the MiniZinc benchmarks, whose courses are numbered from 1."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from apps.curriculum.solver.inputs.formats.statements import DataFile, Token
from apps.sheets.dataset import File, Sheet
from apps.sheets.schema import Converted
from apps.text import _

MOST_ENTRIES = 200_000

_BACP = {
    "terms": "n_periods",
    "min_credits": "load_per_period_lb",
    "max_credits": "load_per_period_ub",
    "min_courses": "courses_per_period_lb",
    "max_courses": "courses_per_period_ub",
}
_GBACP = {
    "terms": "n_periods",
    "min_courses": "min_courses",
    "max_courses": "max_courses",
    "weight_balance": "w1",
    "weight_avoided": "w2",
}

_Lists = defaultdict[int, set[int]]


def read_minizinc(file: File) -> Converted | None:
    if not file.name.lower().endswith((".mzn", ".dzn")):
        return None
    data = DataFile(file)
    generalised = "courses_of" in data.values or "n_curricula" in data.values
    settings = data.settings(_GBACP if generalised else _BACP)
    settings["benchmark"] = "gbacp" if generalised else "bacp"
    credits = data.within("course_load", "[]")
    count = data.number(data.single("n_courses"), MOST_ENTRIES)
    data.check_count("course_load", credits, count)
    needs, curricula, avoid = _constraints(data, count), _Lists(set), _Lists(set)
    if generalised:
        terms = data.number(data.single("n_periods"), MOST_ENTRIES)
        for earlier, later in _pairs(data, "precedes", "n_precedences", count, count):
            needs[later].add(earlier)
        for course, term in _pairs(data, "undesirable", "n_undesirables", count, terms):
            avoid[course].add(term)
        curricula = _curricula(data, count)
        year = _year(avoid, terms)
        avoid = _Lists(set, {course: {t for t in avoided if t <= year} for course, avoided in avoid.items()})
        settings["terms_per_year"] = str(year)
    rows = []
    for course, amount in enumerate(credits, 1):
        lists = ("|".join(map(str, sorted(each[course]))) for each in (needs, curricula, avoid))
        rows.append((amount.line, [course, data.number(amount, 10_000, least=0), *lists]))
    sheet = Sheet(file.name, "courses", ["id", "credits", "prerequisites", "curricula", "avoid"], rows)
    return Converted([sheet], settings, data.remarks())


def _constraints(data: DataFile, count: int) -> _Lists:
    """`prerequisite(a, b)` says that a needs b."""
    needs = _Lists(set)
    for tokens in data.others:
        match [token.text for token in tokens]:
            case ["constraint", "prerequisite", "(", _course, ",", _other, ")"]:
                needs[data.number(tokens[3], count)].add(data.number(tokens[5], count))
            case ["include", _model]:
                pass
            case _:
                message = _("Only values and “constraint prerequisite(a, b);” can be read, but not this.")
                raise data.refusal(message, tokens[0])
    return needs


def _pairs(
    data: DataFile, name: str, counter: str, first_most: int, second_most: int
) -> list[tuple[int, int]]:
    tokens = [token for token in data.within(name, "[]") if token.text != "|"]
    data.check_count(name, tokens, 2 * data.number(data.single(counter), MOST_ENTRIES, least=0))
    pairs = zip(tokens[::2], tokens[1::2], strict=True)
    return [(data.number(first, first_most), data.number(second, second_most)) for first, second in pairs]


def _curricula(data: DataFile, count: int) -> _Lists:
    sets = list(_sets(data, count))
    data.check_count("courses_of", sets, data.number(data.single("n_curricula"), MOST_ENTRIES))
    if not all(any(ranges) for ranges in sets):
        raise data.refusal(_("A curriculum has no courses."), data.values["courses_of"][0])
    if sum(len(courses) for ranges in sets for courses in ranges) > MOST_ENTRIES:
        message = _("The curricula may list at most {most} courses in all.", most=MOST_ENTRIES)
        raise data.refusal(message, data.values["courses_of"][0])
    curricula = _Lists(set)
    for number, ranges in enumerate(sets, 1):
        for course in (course for courses in ranges for course in courses):
            curricula[course].add(number)
    return curricula


def _sets(data: DataFile, count: int) -> Iterator[list[range]]:
    """Each set is written as `{1, 2, 3}` or as `1..3`."""
    tokens = data.within("courses_of", "[]")[::-1]
    opened: Token | None = None
    ranges: list[range] = []
    while tokens:
        token = tokens.pop()
        if token.text == "{" and not opened:
            opened = token
            continue
        if token.text == "}" and opened:
            opened = None
        else:
            first = last = data.number(token, count)
            if len(tokens) > 1 and tokens[-1].text == "..":
                tokens.pop()
                last = data.number(tokens.pop(), count)
            elif not opened:
                raise data.unexpected(token)
            ranges.append(range(first, last + 1))
        if not opened:
            yield ranges
            ranges = []
    if opened:
        raise data.refusal(_("This set is never closed."), opened)


def _year(avoid: Mapping[int, set[int]], terms: int) -> int:
    """The files name terms of the degree. A year is the shortest span after which all of them repeat."""
    for year in range(2, terms):
        later = range(year + 1, terms + 1)
        if all((term in avoided) == (term - year in avoided) for avoided in avoid.values() for term in later):
            return year
    return terms
