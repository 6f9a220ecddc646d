from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from apps.classes.setup.selectors import School
from apps.classes.teachers import services
from apps.classes.teachers.answers import record_answers, teacher_or_404
from apps.classes.teachers.forms import AddressesForm, AssignForm, NewQuestionForm, QuestionsForm
from apps.classes.teachers.questions import questions_of
from apps.classes.teachers.results import OwnNames, results_for
from apps.classes.teachers.roster import RosterForm
from apps.classes.teachers.selectors import names_of, teachers_of
from apps.rounds import pages
from apps.rounds.permissions import Access, edit_page, for_members, for_staff
from apps.sheets.dataset import BadInput
from apps.sheets.values.spelling import folded
from apps.ui.forms import posted


@for_staff
@edit_page
def teachers(request: HttpRequest, access: Access) -> HttpResponse:
    round, by, school = access.round, access.user, School(access.round)
    named = sorted(teachers_of(round).values(), key=lambda each: folded(each.name))

    def data(form: str) -> Any:
        return request.POST if request.POST.get("form") == form else None

    addresses = AddressesForm(data("addresses"), round=round, teachers=named)
    assign = AssignForm(data("assign"), columns=list(school.profiles))
    questions = QuestionsForm(data("questions"), round=round, questions=questions_of(round, school))
    new = NewQuestionForm(data("new"), about=None)
    forms: Mapping[str, Any] = {"addresses": addresses, "assign": assign, "questions": questions, "new": new}
    writes = {
        "addresses": lambda: services.set_addresses(round=round, addresses=addresses.addresses, by=by),
        "assign": lambda: services.assign_teachers(round=round, column=assign.cleaned_data["column"], by=by),
        "questions": lambda: services.set_questions(round=round, questions=questions.changed, by=by),
        "new": lambda: services.add_question(round=round, question=new.question, by=by),
    }
    if any(form.save(writes[name]) for name, form in forms.items()):
        messages.success(request, gettext("Saved."))
        return redirect("classes:teachers", round.pk)
    context = {
        **forms,
        "school": school,
        "unassigned": len(school.pupils) - len({pupil for each in named for pupil in each.pupils}),
        "can_invite": any(each.email for each in named),
    }
    return pages.render(request, access, "classes/teachers.html", context)


@for_members
@edit_page
def answer(request: HttpRequest, access: Access, subject: str) -> HttpResponse:
    round, teacher = access.round, teacher_or_404(access.round, subject)
    names, saves_itself = names_of(round, teacher), "HX-Request" in request.headers
    form = RosterForm(posted(request), round=round, names=names)

    def write() -> None:
        if refusals := record_answers(access=access, subject=subject, answers=form.answers):
            raise BadInput(form.faults_of(refusals))

    if form.save(write) and not saves_itself:
        messages.success(request, gettext("Saved."))
        return redirect(request.path)
    context = {
        "teacher": teacher,
        "form": form,
        "names": OwnNames(round, names),
        "may_answer": access.may_answer(subject),
        "results": None if saves_itself else results_for(round, teacher),
    }
    return pages.render(request, access, "classes/answer.html", context)
