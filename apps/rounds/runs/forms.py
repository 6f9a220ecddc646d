from __future__ import annotations

from django import forms
from django.conf import settings
from django.http import QueryDict
from django.utils.translation import gettext, gettext_lazy

from apps.accounts.models import User
from apps.engine.settings import Setting
from apps.rounds.kinds import kind_of
from apps.rounds.locking import locked
from apps.rounds.models import Round
from apps.rounds.plans.selectors import listed_plans
from apps.rounds.runs.readiness import Readiness
from apps.rounds.runs.repairs import has_bookings
from apps.rounds.services import change_settings
from apps.sheets.values.cells import Choice
from apps.ui.forms import field_for

BOOKINGS, AFRESH = "bookings", "afresh"


class RunForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name of the plan"),
        max_length=200,
        required=False,
        help_text=gettext_lazy("Optional."),
    )
    close_to = forms.ChoiceField(
        label=gettext_lazy("Change as little as possible of"),
        help_text=gettext_lazy("A plan that starts afresh may change anybody’s result."),
        required=False,
    )
    time_limit = forms.IntegerField(
        label=gettext_lazy("Seconds to search"),
        help_text=gettext_lazy(
            "The search ends sooner once it has proved its plan the best. You can also stop it."
        ),
        initial=30,
        min_value=1,
        max_value=settings.LONGEST_RUN,
    )
    method = forms.ChoiceField(label=gettext_lazy("Method"), initial="auto")
    seed = forms.IntegerField(
        label=gettext_lazy("Lottery number"),
        help_text=gettext_lazy("Ties are decided by lot. Left empty, the number follows from the data."),
        min_value=0,
        max_value=2**31,
        required=False,
    )

    def __init__(self, data: QueryDict | None, *, round: Round, close_to: str = "") -> None:
        super().__init__(data, prefix="run", initial={"close_to": close_to})
        earlier = [
            (str(pk), name) for pk, name in listed_plans(round).order_by("-pk").values_list("pk", "name")
        ]
        self._choices(
            "method", [(name, str(label)) for name, label in kind_of(round).planner.methods.items()]
        )
        afresh = gettext("Nothing: start afresh")
        if has_bookings(round):
            choices = [(BOOKINGS, gettext("The live bookings")), *earlier, (AFRESH, afresh)]
        else:  # empty means the default, so this page keeps the bookings if it is sent after a publication
            choices = [("", afresh), *earlier]
        self._choices("close_to", choices)
        if not earlier:
            del self.fields["close_to"]

    def _choices(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices


class ExplainedChoice(forms.ChoiceField):
    """A choice whose options each say what they do."""

    def __init__(self, setting: Setting, cell: Choice) -> None:
        super().__init__(label=str(setting.question), choices=[(key, key) for key in cell.labels])
        self.explained = [(key, label, setting.explanations.get(key)) for key, label in cell.labels.items()]


class QuestionsForm(forms.Form):
    """The settings that nobody has decided yet. No answer is filled in for the user."""

    def __init__(self, data: QueryDict | None, *, readiness: Readiness) -> None:
        super().__init__(data, prefix="question")
        self._round = readiness.round
        self._asked = [
            each
            for each in kind_of(self._round).planner.settings.describe()
            if each.name in readiness.questions or (each.question and self.add_prefix(each.name) in self.data)
        ]
        for each in self._asked:
            assert each.question
            if isinstance(each.cell, Choice):
                self.fields[each.name] = ExplainedChoice(each, each.cell)
            else:
                self.fields[each.name] = field_for(
                    each.cell, each.question, each.help, blank=None, required=True
                )

    def save(self, *, by: User) -> dict[str, str]:
        """Gives the answers as settings. Where a colleague was quicker, the round keeps their answer."""
        texts = {each.name: each.cell.format(self.cleaned_data[each.name]) for each in self._asked}
        with locked(self._round):
            if first := {name: text for name, text in texts.items() if name in self._round.undecided}:
                change_settings(round=self._round, texts=first, by=by)
        return texts
