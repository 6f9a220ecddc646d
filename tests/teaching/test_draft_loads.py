import pytest
from django.core import mail
from django.urls import reverse

from apps.rounds.plans.services import delete_plan
from apps.rounds.privacy.anonymising import anonymise
from apps.rounds.publishing.services import approve
from apps.rounds.services import copy_round
from apps.teaching.models import Assignment, LoadReply, ShownDraft
from tests.api.clients import api_of
from tests.pages import form_on
from tests.support import deliver_all, key_of, make_public, planned, words_on
from tests.teaching.department import PLAN, field, page, professor, type_in, user

NOTHING = "No draft waits for your reply."


def replies(plan):
    return reverse("teaching:loads", args=[plan.round_id, plan.pk])


def asked():
    mail.outbox.clear()
    deliver_all()
    return sorted(each.to[0].split("@")[0] for each in mail.outbox if "draft load" in each.subject)


def reply(client, round, button, note="", code="ada"):
    return form_on(client.get(page(round, "draft", code)), "seen").send({button: "", "note": note})


@pytest.fixture
def plan(round, staff):
    plan = planned(round, PLAN, "First try")
    staff.post(replies(plan), {"show": ""})
    return plan


def test_no_draft_is_shown_until_staff_say_so(round, ada):
    planned(round, PLAN)
    assert NOTHING in words_on(ada.get(page(round, "draft")))
    assert "Draft load" not in words_on(ada.get(page(round, "ratings")))


def test_a_professor_reads_their_own_load_and_nothing_of_colleagues_or_ratings(round, plan, ada, staff):
    assert asked() == ["ada", "bob", "cy"]
    words = words_on(ada.get(page(round, "draft")))
    assert "Credits 7.5" in words
    assert "Learning" in words
    assert not [each for each in ("Bob", "Cy Cole", "Robotics", "Databases", "First try") if each in words]
    type_in(staff, page(round, "department"), {field(round, course="ML"): "-9"})
    type_in(staff, page(round, "ratings", "bob"), {field(round, course="ML"): "9"})
    assert words_on(ada.get(page(round, "draft"))) == words
    assert ada.get(page(round, "draft", "bob")).status_code == 404
    assert ada.get(page(round, "distribution")).status_code == 404


def test_staff_see_who_accepts_and_an_objection_is_urgent_until_approval(round, plan, ada, staff, owner):
    staff.post(reverse("set_phase", args=[round.pk]), {"phase": "planning"})
    reply(ada, round, "object", "Too many lectures")
    reply(staff, round, "accept", code="bob")
    assert "Accepted: 1. Objections: 1. Outdated replies: 0. No reply: 1." in words_on(
        staff.get(plan.get_absolute_url())
    )
    assert "Too many lectures" in words_on(staff.get(replies(plan)))
    assert "objections" in [step.key for step in staff.get(round.get_absolute_url()).context["due"]]
    assert asked() == ["cy"]

    opened = form_on(ada.get(page(round, "answer")), "seen")
    approve(plan=plan, version=plan.version, by=owner)
    assert "objects to their load" not in words_on(staff.get(round.get_absolute_url()))
    late = opened.send({"object": "", "note": "And Fridays"})
    assert (late.status_code, "And Fridays" in words_on(late)) == (409, True)
    assert staff.post(replies(plan), {"show": ""}).status_code == 409


@pytest.mark.parametrize(("note", "reason"), [(" ", "Say what you object to."), ("x" * 2001, "at most 2000")])
def test_an_objection_needs_a_note_of_a_sound_length(round, plan, ada, note, reason):
    assert reason in words_on(reply(ada, round, "object", note))
    assert not LoadReply.objects.exists()


def test_a_reply_counts_only_for_the_load_that_was_seen(round, plan, ada, staff):
    reply(ada, round, "accept")
    reply(staff, round, "accept", code="cy")
    opened = form_on(ada.get(page(round, "draft")), "seen")
    Assignment.objects.filter(plan=plan, professor__code="ada", type="lab").update(sections=2)

    assert "Accepted: 1. Objections: 0. Outdated replies: 1." in words_on(staff.get(replies(plan)))
    assert "Your load has changed since you replied." in words_on(ada.get(page(round, "draft")))
    stale = opened.send({"accept": "", "note": "Gladly"})
    assert (stale.status_code, form_on(stale, "seen")["note"].strip()) == (409, "Gladly")
    form_on(stale, "seen").send({"accept": ""})
    assert "Accepted: 2." in words_on(staff.get(replies(plan)))


def test_another_plan_asks_only_those_whose_load_differs(round, plan, staff):
    for code in ("ada", "bob", "cy"):
        reply(staff, round, "accept", code=code)
    other = planned(round, [("ada", "ML", "lab", 5), *PLAN[3:], PLAN[0]])
    staff.post(replies(other), {"show": ""})
    assert asked() == ["ada", "bob"]


@pytest.mark.parametrize("end", ["hide", "delete", "publish", "publish another"])
def test_the_showing_ends_and_takes_its_waiting_mail_along(round, plan, ada, staff, owner, end):
    reply(ada, round, "object", "No")
    if end == "hide":
        staff.post(replies(plan), {"hide": ""})
    elif end == "delete":
        delete_plan(plan=plan, by=owner)
    else:
        make_public(plan if end == "publish" else planned(round, PLAN), owner)
    words = words_on(ada.get(page(round, "draft")))
    assert (NOTHING in words, "Learning" in words, asked()) == (True, False, [])
    assert ("objects to their load" in words_on(staff.get(round.get_absolute_url()))) == (end == "hide")


def test_replies_go_with_their_professor_and_with_anonymising_and_are_not_copied(round, plan, staff, owner):
    for code in ("ada", "bob"):
        reply(staff, round, "object", "Health", code)
    copy_round(source=round, name="Next", time_zone="UTC", by=owner)
    row = reverse("delete_row", args=[round.pk, "professors", professor(round, "ada").pk])
    form_on(staff.get(row)).send()
    assert [each.professor.code for each in LoadReply.objects.all()] == ["bob"]
    anonymise(round=round, by=owner)
    assert (LoadReply.objects.count(), ShownDraft.objects.count()) == (0, 0)


def test_the_api_shows_a_draft_and_takes_a_reply(round, owner):
    staff, ada = (api_of(round.organisation.memberships.get(user=each)) for each in (owner, user("ada")))
    base = f"/api/v1/teaching/rounds/{round.pk}/"
    loads = f"{base}plans/{planned(round, PLAN).pk}/loads/"
    own = f"{base}participants/{key_of(round, 'professors', 'ada')}/draft/"
    assert ada.get(own) == {"load": None}
    assert staff.post(loads) == {"count": 3}
    load = ada.get(own)["load"]
    assert (load["credits"], {each["course"] for each in load["classes"]}) == (7.5, {"ML"})
    assert ada.refused("post", own, seen="old", accepts=True) == (409, [])
    assert ada.refused("post", own, seen=load["digest"], accepts=False) == (400, [(None, None, "note")])
    ada.post(own, seen=load["digest"], accepts=False, note="No")
    statuses = {each["professor"]: each["status"] for each in staff.list(loads)}
    assert statuses == {"ada": "objected", "bob": "waiting", "cy": "waiting"}
