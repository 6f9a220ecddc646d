from __future__ import annotations

from collections.abc import Container, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from apps.edits.forms import EditForm
from apps.holiday.catalogue.season import clock
from apps.holiday.families import replies
from apps.holiday.families.replies import field_name
from apps.holiday.families.selectors import Household
from apps.holiday.models import Child, Guardian, Question, Reply
from apps.holiday.solver.inputs.columns import FAMILY
from apps.rounds.models import Round
from apps.text import say

OLDEST = 100
OWN_COLUMNS = ("name", "birthdate", "notes")
"""What a family fills in of its child's row."""


class _Identity(forms.Form):
    name = forms.CharField(label=gettext_lazy("Child’s full name"), max_length=200)
    birthdate = forms.DateField(
        label=gettext_lazy("Date of birth"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )

    def clean_name(self) -> str:
        return " ".join(self.cleaned_data["name"].split())

    def clean_birthdate(self) -> date | None:
        born: date | None = self.cleaned_data["birthdate"]
        today = timezone.localdate()
        if (
            born
            and born != self.initial.get("birthdate")
            and (born > today or born.year < today.year - OLDEST)
        ):
            raise forms.ValidationError(gettext("Please check the year of birth."))
        return born


class ChildForm(EditForm, _Identity):
    notes = forms.CharField(
        label=gettext_lazy("What should the leaders know? (optional)"),
        help_text=gettext_lazy("Allergies or medicines, for example. The organisers and the leaders see it."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(
        self, data: QueryDict | None, *, round: Round, child: Child | None = None, settled: bool = False
    ) -> None:
        """With `settled`, the name and the date of birth are only shown."""
        shown: dict[str, Any] = child.shown_to(FAMILY) if child else {}
        super().__init__(data, about=child, initial={name: shown.get(name) for name in OWN_COLUMNS})
        self.fields["name"].disabled = self.fields["birthdate"].disabled = settled
        self.fields["name"].required = not settled
        self.fields["birthdate"].required = not child or child.birthdate is not None
        given = replies.standing_of(child) if child else {}
        self._questions = {field_name(each): each for each in replies.questions_of(round)}
        for name, question in self._questions.items():
            reply = given.get(question.series)
            about = _about(round, question, reply) if reply else ""
            self.fields[name] = _field_for(question)
            self.fields[name].help_text = f"{about} {_who_sees(question)}".strip()
            if reply and replies.answers(reply, question):
                self.initial[name] = reply.value
        self._retired = list(Question.objects.filter(round=round, retired=True))

    def clean_name(self) -> str:
        return self.initial["name"] if self.fields["name"].disabled else super().clean_name()

    @property
    def values(self) -> dict[str, Any]:
        """For a new child."""
        return {name: self.cleaned_data[name] for name in OWN_COLUMNS} | {"replies": self._replies(self.data)}

    @property
    def edits(self) -> dict[str, Any]:
        """For a stored child: only what the user has changed."""
        values = {name: self.changes[name] for name in OWN_COLUMNS if name in self.changes}
        return {"values": values, "replies": self._replies(self.changes)}

    def _replies(self, fields: Container[str]) -> dict[Question, str]:
        """A page that was opened before a rewording answers the words that it showed, and no others."""
        given = {each: self.cleaned_data[name] for name, each in self._questions.items() if name in fields}
        for question in self._retired:
            with suppress(forms.ValidationError):
                if value := _field_for(question).clean(self.data.get(field_name(question))):
                    given[question] = value
        return given


def _who_sees(question: Question) -> str:
    if question.for_providers:
        return gettext("The organisers and those who lead the activities see your answer.")
    return gettext("Your answer goes to the organisers alone.")


def _about(round: Round, question: Question, reply: Reply) -> str:
    if replies.answers(reply, question):
        day = say(clock(round, reply.at).date())
        return gettext("Answered on {day}.").format(day=day) if question.form == Question.Form.CONSENT else ""
    changed = gettext(
        "This question has changed, so please answer it again. To “{words}” you said: {answer}."
    )
    earlier = changed.format(words=reply.question.wording, answer=say(replies.in_words(round, reply)))
    return f"{earlier} {gettext('Your refusal holds until you answer.')}" if reply.is_refusal else earlier


def _field_for(question: Question) -> forms.Field:
    if question.form == Question.Form.TEXT:
        return forms.CharField(label=question.wording, required=question.required, max_length=500)
    return forms.ChoiceField(
        label=question.wording,
        required=question.required,
        choices=[(Reply.YES, gettext_lazy("Yes")), (Reply.NO, gettext_lazy("No"))],
        widget=forms.RadioSelect({"class": "either"}),
    )


class ContactForm(EditForm):
    prefix = "contact"

    name = forms.CharField(
        label=gettext_lazy("Your name"), max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )
    phone = forms.CharField(
        label=gettext_lazy("Your phone"),
        help_text=gettext_lazy("Leaders call it in an emergency."),
        max_length=50,
        widget=forms.TextInput({"type": "tel", "autocomplete": "tel"}),
    )

    def __init__(self, data: QueryDict | None, *, guardian: Guardian) -> None:
        super().__init__(data, about=guardian, initial={"name": guardian.name, "phone": guardian.phone})


class AddressForm(forms.Form):
    email = forms.EmailField(
        label=gettext_lazy("Your email"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )


class GuardianForm(forms.Form):
    email = forms.EmailField(label=gettext_lazy("Their email"), max_length=254)


class CodeForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Sign-in code"),
        max_length=40,
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "autocapitalize": "characters", "autofocus": True}
        ),
    )


class PaperForm(_Identity):
    guardian_name = forms.CharField(label=gettext_lazy("Guardian’s name"), max_length=200, required=False)
    guardian_phone = forms.CharField(label=gettext_lazy("Guardian’s phone"), max_length=50, required=False)
    guardian_email = forms.EmailField(
        label=gettext_lazy("Guardian’s email (optional)"),
        help_text=gettext_lazy("Whoever has this address sees the child, and gets the mail."),
        max_length=254,
        required=False,
    )


class MergeForm(forms.Form):
    kept = forms.TypedChoiceField(label=gettext_lazy("The child to keep"), coerce=int)
    duplicate = forms.TypedChoiceField(label=gettext_lazy("The duplicate"), coerce=int)

    def __init__(self, data: QueryDict | None, *, children: Sequence[Child], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        labels = [
            (
                each.pk,
                " · ".join(filter(None, (str(each), say(each.birthdate), each.guardian_email, each.code))),
            )
            for each in children
        ]
        for field in self.fields.values():
            assert isinstance(field, forms.ChoiceField)
            field.choices = [("", ""), *labels]


class UniteForm(forms.Form):
    kept = forms.TypedChoiceField(label=gettext_lazy("The family whose payment reference stays"), coerce=int)
    other = forms.TypedChoiceField(label=gettext_lazy("The family that joins it"), coerce=int)
    sure = forms.BooleanField(
        label=gettext_lazy("All of these guardians may see and act for all of these children")
    )

    def __init__(self, data: QueryDict | None, *, households: Sequence[Household]) -> None:
        super().__init__(data)
        labels = [
            (
                each.family.pk,
                " · ".join([each.name, *(g.email for g in each.guardians), *map(str, each.children)]),
            )
            for each in households
        ]
        for field in self.fields.values():
            if isinstance(field, forms.ChoiceField):
                field.choices = [("", ""), *labels]
