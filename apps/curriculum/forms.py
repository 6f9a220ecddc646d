from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext

from apps.curriculum.heat_map import SIDE
from apps.curriculum.models import Course, Lecturer, Score
from apps.curriculum.selectors import seasons
from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.curriculum.solver.inputs.tables import LECTURERS, RELEVANCE
from apps.edits.authors import place
from apps.edits.forms import AutosaveForm, EditForm
from apps.sheets.values.numerals import plain
from apps.text import Names, _, ngettext, say
from apps.ui.forms import CellField, field_for

SCORE = RELEVANCE.column("score").cell


class ScoreField(CellField):
    """A score from a file may lie between two steps, and is then offered beside them."""

    def __init__(self, score: Decimal | None) -> None:
        super().__init__(SCORE, None, required=False, initial=score)
        self.widget = forms.RadioSelect()
        self.steps = {
            SCORE.format(step): say(plain(Decimal(step))) for step in sorted({*range(10), score or 0})
        }


class Scored(NamedTuple):
    """What a score is about. Without a source it is school, and without a lecturer the staff's own."""

    source: Course | None
    course: Course
    lecturer: Lecturer | None


class ScoresForm(EditForm):
    """Scores from 0 to 9."""

    def __init__(
        self, data: QueryDict | None, *, course: Course, asked: Mapping[str, tuple[Scored, Decimal | None]]
    ) -> None:
        """`asked` has, by the name of its field, what each score is about and what it is now."""
        super().__init__(data, about=course)
        self.scored = {name: scored for name, (scored, _score) in asked.items()}
        self.fields |= {name: ScoreField(score) for name, (_scored, score) in asked.items()}

    @property
    def scores(self) -> list[tuple[Scored, Decimal | None]]:
        """Those that the user has changed."""
        return [(self.scored[name], score) for name, score in self.changes.items()]

    def place_of(self, name: str) -> str:
        return place(Score, *(each and each.pk for each in self.scored.get(name, ())), "score")


class OwnScoresForm(AutosaveForm, ScoresForm):
    pass


class WishesForm(AutosaveForm):
    def __init__(self, data: QueryDict | None, *, lecturer: Lecturer, settings: CurriculumSettings) -> None:
        avoided = [season for season in lecturer.avoid if season in seasons(settings)]
        initial = {"avoid": avoided, "desired_term_credits": lecturer.desired_term_credits}
        super().__init__(data, about=lecturer, initial=initial)
        self.fields["avoid"] = forms.TypedMultipleChoiceField(
            label=gettext("I would rather not teach in"),
            choices=list(_season_choices(settings).items()),
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple({"class": "options"}),
        )
        self.fields["desired_term_credits"] = field_for(
            LECTURERS.column("desired_term_credits").cell,
            _("Credits that I would like to teach at a time"),
            _("All of your courses in one term of the year, added up. Leave it empty if you do not mind."),
            blank=None,
        )


def _season_choices(settings: CurriculumSettings) -> dict[int, str]:
    choices = {}
    for season, name in seasons(settings).items():
        terms = tuple(range(season, settings.terms + 1, settings.terms_per_year))
        label = ngettext(
            "{season} (term {terms})", "{season} (terms {terms})", len(terms), season=name, terms=terms
        )
        choices[season] = str(label)
    return choices


class WindowForm(forms.Form):
    """Which part of a large degree the heat map shows. It has no fields for a degree that fits."""

    def __init__(self, query: QueryDict, *, courses: Sequence[Course], names: Names) -> None:
        super().__init__(query)
        curricula = sorted({name for course in courses for name in course.curricula})
        chosen = query.get("curriculum")
        if len(curricula) > 1:
            choices = [("", gettext("All")), *((name, name) for name in curricula)]
            self._add("curriculum", gettext("Curriculum"), choices)
        if chosen in curricula:
            courses = [course for course in courses if chosen in course.curricula or not course.curricula]
        self._parts = {str(n): courses[at : at + SIDE] for n, at in enumerate(range(0, len(courses), SIDE))}
        if len(self._parts) > 1:
            spans = [
                (key, say(_("{first} to {last}", first=part[0].ref, last=part[-1].ref), names))
                for key, part in self._parts.items()
            ]
            self._add("rows", gettext("Rows"), spans)
            self._add("columns", gettext("Columns"), spans)

    def part(self, side: str) -> Sequence[Course]:
        """The courses of the `rows` or the `columns`."""
        return self._parts.get(self.data.get(side, "")) or self._parts.get("0", [])

    def _add(self, name: str, label: str, choices: Any) -> None:
        self.fields[name] = forms.CharField(label=label, required=False, widget=forms.Select(choices=choices))
