"""An answer stays with the words that it was given to, whatever staff do to the question."""

import io
import json

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from python_calamine import CalamineWorkbook

from apps.holiday.families.merging import merge_children
from apps.holiday.families.replies import questions_of
from apps.holiday.models import Child, ProviderLink, Question, Reply
from apps.holiday.privacy.export import export
from apps.rounds.models import MappedHeading, Phase, Round
from apps.rounds.services import copy_round
from tests.api.clients import api_of
from tests.holiday.season import Parent, child, key, page
from tests.support import words_on
from tests.traces import traces_of

OLD, NEW = "May we take photos?", "May we sell photos?"
ASKED = "Please answer the organisers’ questions."


class Season:
    """Staff who keep changing one question, and Zoë's mother who answers it."""

    def __init__(self, staff, round):
        self.staff, self.round, self.zoe = staff, round, Parent(round, "zoe")

    def ask(self, wording, form="consent", **more):
        first = Question.objects.order_by("pk").first()
        address = page(self.round, "question", first.pk) if first else page(self.round, "add_question")
        self.staff.post(address, {"label": "Photos", "wording": wording, "form": form} | more)
        return questions_of(self.round)[0]

    def press(self, button):
        address = page(self.round, "question", Question.objects.order_by("pk").first().pk)
        return words_on(self.staff.post(address, {button: ""}, follow=True))

    def answer(self, question, value):
        form = {"notes": "Shy.", f"question-{question.pk}": value}
        assert self.zoe.post(self.zoe.childs("edit_child"), form).status_code == 302

    @property
    def listed(self):
        """What the workbook of attendance has after her notes."""
        address = f"{page(self.round, 'attendance')}?occurrence={key(self.round, 'pony')}&download"
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(self.staff.get(address).content))
        [_header, row] = workbook.get_sheet_by_index(0).to_python()
        return " ".join(filter(None, row[8:]))

    @property
    def own_data(self):
        children = json.loads(export([self.zoe.family]))["rounds"][0]["children"]
        return [(each["question"], each["answer"]) for each in children[0]["answers"]]

    @property
    def is_asked(self):
        return f'{self.zoe.childs("edit_child")}">{ASKED}' in self.zoe.get(self.zoe.page("answer")).text


@pytest.fixture
def season(staff, live):
    return Season(staff, live)


def test_a_refusal_holds_with_its_words_until_the_family_answers_anew(season, client):
    season.answer(season.ask(OLD), "no")
    new = season.ask(NEW, for_providers="on")
    assert season.listed.startswith("No (")
    assert season.listed.endswith(f"to the earlier words “{OLD}”. This refusal holds.")
    link = ProviderLink.objects.create(round=season.round, provider="Riding Club", last_day="2048-01-01")
    assert season.listed in words_on(client.get(link.get_absolute_url()))
    form = season.zoe.get(season.zoe.childs("edit_child"))
    assert season.is_asked
    assert f"To “{OLD}” you said: No" in words_on(form)
    assert "checked" not in form.text

    season.answer(new, "")
    assert "This refusal holds." in season.listed
    season.answer(new, "yes")
    assert season.listed.lower().startswith("yes")
    assert not season.is_asked
    assert season.own_data == [(OLD, "no"), (NEW, "yes")]


def test_a_consent_does_not_pass_to_new_words_and_returns_with_the_old(season):
    season.answer(season.ask(OLD), "yes")
    season.ask(NEW)
    assert (season.listed, season.is_asked, season.own_data) == ("No answer", True, [(OLD, "yes")])
    season.ask(OLD)
    assert season.listed.startswith("Yes")


def test_going_back_to_the_old_words_does_not_undo_a_later_refusal(season):
    season.answer(season.ask(OLD), "yes")
    season.answer(season.ask(NEW), "no")
    season.ask(OLD)
    assert f"“{NEW}”. This refusal holds." in season.listed


@pytest.mark.parametrize(("form", "value", "shown"), [("yes_no", "yes", "Yes"), ("text", "Nuts", "Nuts")])
def test_any_other_answer_is_shown_with_the_words_that_it_was_given_to(season, form, value, shown):
    season.answer(season.ask("Any allergy?", form), value)
    season.ask("Favourite food?", form)
    assert season.listed == f"No answer yet. To the earlier words “Any allergy?”: {shown}"
    assert season.is_asked


def test_a_new_heading_or_other_line_breaks_ask_nobody_again(season):
    season.answer(season.ask(OLD), "yes")
    season.ask(OLD.replace(" ", "\r\n"), label="Pictures", required="on")
    assert season.listed.startswith("Yes")
    assert not season.is_asked


def test_a_page_that_was_open_during_a_rewording_answers_the_words_that_it_showed(season):
    old, new = season.ask(OLD), season.ask(NEW)
    season.answer(old, "yes")
    assert (season.listed, season.own_data) == ("No answer", [(OLD, "yes")])
    season.answer(new, "no")
    season.answer(old, "yes")
    assert season.listed.startswith("No (")


def test_a_refusal_outlasts_removing_its_question_and_adding_it_again(season):
    season.answer(season.ask(OLD), "no")
    assert "Stop asking it first." in season.press("delete")
    assert "No longer asked" in season.press("withdraw")
    assert "cannot be deleted" in season.press("delete")
    assert OLD not in words_on(season.zoe.get(season.zoe.childs("edit_child")))
    assert season.listed.startswith("No (")
    season.staff.post(
        page(season.round, "add_question"), {"label": "Photos", "wording": NEW, "form": "consent"}
    )
    assert "This refusal holds." in season.listed


def test_other_answers_are_deleted_only_after_their_question_was_withdrawn(season):
    season.answer(season.ask("Any allergy?", "text"), "Walnuts")
    season.ask("Any allergies?", "text")
    season.press("withdraw")
    assert (season.listed, season.own_data) == ("", [("Any allergy?", "Walnuts")])
    season.press("delete")
    assert not Question.objects.exists()
    assert traces_of(["Walnuts"]) == {}


def test_merging_two_children_keeps_a_refusal(season, owner):
    question = season.ask(OLD)
    season.answer(question, "yes")
    twin = Child.objects.create(round=season.round, code="twin", birthdate="2037-10-13")
    Reply.objects.create(round=season.round, child=twin, question=question, value="no")
    merge_children(round=season.round, kept=season.zoe.child, duplicate=twin, by=owner)
    assert season.listed.startswith("No (")


def test_next_years_copy_asks_only_todays_words(season, owner):
    season.ask(OLD)
    season.ask(NEW)
    following = copy_round(source=season.round, name="Next", time_zone="UTC", by=owner)
    assert [each.wording for each in Question.objects.filter(round=following)] == [NEW]


def test_erasing_a_family_erases_its_answers_to_earlier_words(season):
    season.answer(season.ask("Any allergy?", "text"), "Walnuts")
    season.answer(season.ask("Any allergies?", "text"), "Pecans")
    Round.objects.update(phase=Phase.ARCHIVED)
    season.zoe.post(season.zoe.page("my_data"), {"sure": "on"})
    assert traces_of(["Walnuts", "Pecans"]) == {}


def test_the_api_keeps_earlier_answers_apart_and_takes_none_for_words_that_were_not_read(
    season, organisation
):
    api = api_of(organisation.memberships.get(is_owner=True))
    own = f"holiday/rounds/{season.round.pk}/participants/{season.zoe.family.subject}/children/"
    season.answer(season.ask(OLD), "no")
    read = api.list(own)[0]
    season.ask(NEW)
    now = api.list(own)[0]
    [earlier] = now["earlier_answers"]
    assert (now["answers"], earlier["wording"], earlier["refusal"]) == ({}, OLD, True)
    assert api.refused("patch", own + "zoe/", **read | {"answers": {"Photos": "yes"}})[0] == 400
    assert api.patch(own + "zoe/", **now)["earlier_answers"] == [earlier]
    assert api.patch(own + "zoe/", **now | {"answers": {"Photos": "yes"}})["answers"] == {"Photos": "yes"}


@pytest.mark.django_db(transaction=True)
def test_answers_that_the_first_release_stored_keep_their_words_dates_and_authors(season, owner):
    for heading, column in (("debts", "notes"), ("kid", "name")):
        MappedHeading.objects.create(
            organisation=season.round.organisation,
            kind="holiday",
            table="children",
            heading=heading,
            column=column,
        )
    own, at = {"round_id": season.round.pk}, timezone.now().replace(2026, 9, 1)
    zoe = child(season.round, "zoe").pk
    executor = MigrationExecutor(connection)
    today, first = executor.loader.graph.leaf_nodes(), [("holiday", "0001_initial")]
    try:
        then = executor.migrate(first).apps
        question = then.get_model("holiday.Question").objects.create(**own, label="Photos", wording=OLD)
        replies = then.get_model("holiday.Reply").objects
        replies.create(**own, child_id=zoe, question=question, value="no", at=at, by_id=owner.pk)
    finally:
        MigrationExecutor(connection).migrate(today)
    assert (season.listed, season.is_asked) == ("No (1 Sep 2026)", False)
    assert Question.objects.get().for_providers is None
    assert list(MappedHeading.objects.values_list("heading", flat=True)) == ["kid"]
    season.ask(NEW)
    assert list(Reply.objects.values_list("question__wording", "value", "at", "by")) == [
        (OLD, "no", at, owner.pk)
    ]


def test_a_refused_consent_cannot_be_turned_into_another_sort_of_question(season):
    season.answer(season.ask(OLD), "no")
    assert season.ask("Any remarks on photos?", form="text").wording == OLD
    assert season.listed.startswith("No")
