"""A page that was left open does not undo what a colleague has done to protect somebody."""

import html
import re

from django.urls import reverse

from apps.classes.teachers.selectors import teachers_of
from apps.holiday.models import Question
from apps.teaching.models import Professor
from tests.samples import HOLIDAY, TEACHING
from tests.support import round_with


def shown_on(response):
    """What the first form of a page remembers of itself."""
    return {"shown": html.unescape(re.search(r'name="shown" value="([^"]*)"', response.text)[1])}


def test_a_row_does_not_get_its_mistyped_address_back(staff, organisation):
    people = "id,name,expected_credits,email\nR,Rita Sand,4,typo@example.org\nT,Tom Ulm,4,\n"
    round = round_with(organisation, "teaching", **TEACHING | {"professors": people})
    rita = Professor.objects.get(code="R")
    address = reverse("edit_row", args=[round.pk, "professors", rita.pk])
    typed = {"id": "R", "name": "Rita Sand", "expected_credits": "4", "email": "typo@example.org"}
    opened = shown_on(staff.get(address)) | typed
    staff.post(address, opened | {"email": "rita@example.org", "expected_credits": "5"})
    staff.post(address, opened | {"name": "Rita Sander"})
    rita.refresh_from_db()
    assert (rita.name, rita.email, rita.expected_credits) == ("Rita Sander", "rita@example.org", 5)


def test_a_teacher_does_not_get_their_mistyped_address_back(staff, organisation):
    round = round_with(organisation, "classes", students="id,teacher\n1,Jo <typo@example.org>\n2,Al\n")
    address, (jo, al) = reverse("classes:teachers", args=[round.pk]), teachers_of(round)
    opened = shown_on(staff.get(address)) | {"form": "addresses", jo: "typo@example.org", al: ""}
    staff.post(address, opened | {jo: "jo@example.org"})
    staff.post(address, opened | {al: "al@example.org"})
    assert [each.email for each in teachers_of(round).values()] == ["jo@example.org", "al@example.org"]


def test_answers_are_not_given_back_to_providers(staff, organisation):
    round = round_with(organisation, "holiday", **HOLIDAY)
    typed = {"label": "Benefits", "wording": "Do you get any?", "form": "text"}
    question = Question.objects.create(round=round, for_providers=True, **typed)
    address = reverse("holiday:question", args=[round.pk, question.pk])
    opened = shown_on(staff.get(address)) | typed
    staff.post(address, opened)
    staff.post(address, opened | {"label": "Aid", "for_providers": "on"})
    assert Question.objects.values_list("label", "for_providers").get() == ("Aid", False)
