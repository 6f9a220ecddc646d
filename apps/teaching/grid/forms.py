from __future__ import annotations

from collections.abc import Iterable

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext, gettext_lazy

from apps.sheets.values.spelling import in_natural_order
from apps.teaching.solver.inputs.problem import Problem


class FilterForm(forms.Form):
    """Which part of the grid is shown. A value that no longer exists narrows nothing."""

    professor = forms.CharField(label=gettext_lazy("Professor"), required=False)
    course = forms.CharField(label=gettext_lazy("Course"), required=False)
    area = forms.ChoiceField(label=gettext_lazy("Area"), required=False)
    semester = forms.ChoiceField(label=gettext_lazy("Semester"), required=False)
    group = forms.ChoiceField(
        label=gettext_lazy("Group by"),
        required=False,
        choices=[("", gettext_lazy("Area")), ("semester", gettext_lazy("Semester"))],
    )
    uncovered = forms.BooleanField(label=gettext_lazy("Only uncovered"), required=False)

    def __init__(self, query: QueryDict, problem: Problem) -> None:
        super().__init__(query, label_suffix="", auto_id="filter-%s")
        for name in ("area", "semester"):
            field = self.fields[name]
            assert isinstance(field, forms.ChoiceField)
            field.choices = _choices(getattr(course, name) for course in problem.courses.values())
        self.is_valid()


def _choices(words: Iterable[str]) -> list[tuple[str, str]]:
    return [("", gettext("All")), *((each, each) for each in sorted(set(words) - {""}, key=in_natural_order))]
