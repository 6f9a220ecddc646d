from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from threading import Barrier
from unittest.mock import patch

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django_scopes import scopes_disabled

from apps.accounts.models import Mail
from apps.holiday.catalogue.season import season_of
from apps.holiday.catalogue.services import change_season
from apps.holiday.models import (
    Activity,
    Child,
    Companions,
    DoneBefore,
    FriendRequest,
    Occurrence,
    Preference,
    Question,
    Season,
)
from apps.holiday.solver.inputs.programme import ACTIVITIES
from apps.rounds.locking import locked
from apps.rounds.models import Phase
from apps.rounds.tables.services import edit_row
from tests.holiday.season import SAILING, Parent, child, key, page
from tests.pages import form_on
from tests.support import sample_round, words_on

MONDAY = "2047-10-14"


def wishes(code):
    return dict(Preference.objects.filter(child__code=code).values_list("occurrence__code", "rank"))


def ticked(response):
    return {card["option"].activity.code: card["rank"] for card in response.context["cards"] if card["rank"]}


def at(*moment):
    return patch("django.utils.timezone.now", return_value=datetime(*moment, tzinfo=UTC))


def test_a_day_lists_only_what_the_child_may_attend(round):
    assert "Helicopter" not in words_on(
        Parent(round, "max").get(Parent(round, "max").childs("choose_day", MONDAY))
    )
    zoe = Parent(round, "zoe")  # ten since the day before
    assert "Helicopter" in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))
    DoneBefore.objects.create(round=round, child=zoe.child, activity=Activity.objects.get(code="heli"))
    assert "Helicopter" not in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))


def test_choices_are_saved_changed_and_taken_back(round):
    zoe = Parent(round, "zoe")
    assert zoe.rank(pony=1, chess=2).status_code == 302
    zoe.rank(pony=2, chess=1, heli=3)
    zoe.rank(heli="")
    assert wishes("zoe") == {"chess": 1, "pony": 2}


def ranking(parent, start, **ranks):
    """For a thread of its own."""
    start.wait()
    try:
        with scopes_disabled():
            return parent.rank(**ranks).status_code
    finally:
        connection.close()


@pytest.mark.django_db(transaction=True)
def test_two_guardians_who_save_at_once_cannot_give_one_rank_twice(round):
    start, codes = Barrier(3), ("pony", "chess", "heli")
    browsers = [Parent(round, "zoe") for _code in codes]
    with ThreadPoolExecutor(3) as threads:
        saves = [threads.submit(ranking, b, start, **{c: 1}) for b, c in zip(browsers, codes, strict=True)]
    assert sorted(each.result() for each in saves) == [302, 422, 422]
    assert list(wishes("zoe").values()) == [1]


@pytest.mark.django_db(transaction=True)
def test_a_save_waits_for_staff_and_then_heeds_what_they_did(round):
    zoe, start = Parent(round, "zoe"), Barrier(2)
    zoe.rank(chess=1)
    with ThreadPoolExecutor(1) as thread, locked(round):
        save = thread.submit(ranking, zoe, start, pony=2)
        start.wait()
        with pytest.raises(TimeoutError):
            save.result(0.5)
        round.phase = Phase.PLANNING
        round.save()
    assert save.result() == 409
    assert wishes("zoe") == {"chess": 1}


def test_an_activity_of_several_days_is_chosen_whole(round):
    Parent(round, "zoe").rank("2047-10-15", sail1=1)
    assert wishes("zoe") == dict.fromkeys(SAILING, 1)


def test_the_page_shows_how_sought_after_an_activity_is(round):
    for code in ("ben", "lia"):
        Parent(round, code).rank(pony=1)
    zoe = Parent(round, "zoe")
    assert "Popular 2 wishes for 1 seat" in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))


@pytest.mark.parametrize(
    ("ranks", "message", "saved"),
    [
        ({"pony": 1, "chess": 1}, "Only one activity can be choice 1.", {}),
        ({"pony": 1, "chess": 5}, "Choose a rank from 1 to 4.", {"pony": 1}),
        ({"pony": 1, "chess": "first"}, "Choose a rank from 1 to 4.", {"pony": 1}),
        ({"pony": 1, "heli": 2}, "is too young for Helicopter", {"pony": 1}),
    ],
)
def test_a_faulty_rank_is_explained_and_stays_ticked_while_the_sound_ones_are_saved(
    round, ranks, message, saved
):
    response = Parent(round, "max").rank(**ranks)
    assert message in words_on(response)
    assert ticked(response)["pony"] == 1
    assert wishes("max") == saved


def test_opening_and_closing_go_by_the_clock_of_the_round(round):
    round.time_zone = "Pacific/Auckland"  # twelve hours ahead in July
    round.save()
    change_season(
        round=round,
        values={"opens_at": datetime(2047, 7, 1, 8), "closes_at": datetime(2047, 7, 10, 18)},
        by=None,
    )
    with at(2047, 6, 30, 19, 59):
        assert "Choices open on Mon 1 Jul 2047 08:00." in words_on(Parent(round, "zoe").rank(pony=1))
    with at(2047, 7, 10, 5, 59):
        Parent(round, "zoe").rank(chess=1)
    with at(2047, 7, 10, 6, 0):
        late = Parent(round, "zoe").rank(chess=2, pony=1)
    assert "Choices closed on Wed 10 Jul 2047 18:00. These changes were not saved." in words_on(late)
    assert ticked(late) == {"pony": 1, "chess": 2}
    assert wishes("zoe") == {"chess": 1}


def test_staff_enter_a_paper_form_after_choices_have_closed(staff, round):
    round.phase = Phase.PLANNING
    round.save()
    form = {"name": "Pia Paper", "birthdate": "2016-01-02", "guardian_name": "Pat", "guardian_phone": "1"}
    staff.post(page(round, "paper_form"), form)
    pia = Child.objects.get(name="Pia Paper")
    staff.post(
        page(round, "choose_day", pia.family.subject, pia.key, MONDAY), {f"rank-{key(round, 'pony')}": 1}
    )
    assert wishes(pia.code) == {"pony": 1}


def test_half_days_are_ranked_separately(round):
    season_of(round)
    Season.objects.update(half_days=True)
    zoe = Parent(round, "zoe")
    zoe.rank(f"{MONDAY}am", pony=1)
    zoe.rank(f"{MONDAY}pm", heli=1)
    assert wishes("zoe") == {"pony": 1, "heli": 1}
    assert "Pony" not in words_on(zoe.get(zoe.childs("choose_day", f"{MONDAY}pm")))


def test_a_change_to_the_programme_shows_at_once(round, owner):
    zoe = Parent(round, "zoe")
    assert "Pony" in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))
    edit_row(
        round=round,
        table=ACTIVITIES,
        pk=Activity.objects.get(code="pony").pk,
        values={"min_age": 12},
        by=owner,
    )
    assert "Pony" not in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))


def test_a_save_neither_reads_the_programme_nor_asks_much_in_a_round_of_any_size(organisation):
    counts = []
    for size in (12, 120):
        round = sample_round(organisation, "holiday", size)
        round.phase = Phase.COLLECTING
        round.save()
        wish = Preference.objects.filter(round=round).first()
        parent = Parent(round, wish.child.code)
        address = parent.childs("choose_day", wish.occurrence.begin.date())
        parent.post(address, {f"rank-{wish.occurrence.key}": ""}, headers={"HX-Request": "true"})
        with CaptureQueriesContext(connection) as queries:
            saved = parent.post(
                address, {f"rank-{wish.occurrence.key}": wish.rank}, headers={"HX-Request": "true"}
            )
        assert "Saved" in words_on(saved)
        asked = [each["sql"] for each in queries if "SAVEPOINT" not in each["sql"]]
        assert not [each for each in asked if 'FROM "holiday_occurrence"' in each]
        counts.append(len(asked))
    assert max(counts) <= 20


def test_confirming_mails_a_summary_once_and_needs_the_required_answers(round):
    zoe = Parent(round, "zoe")
    zoe.rank(pony=1, chess=2)
    question = Question.objects.create(round=round, label="Photos", wording="May we?")
    assert "Please answer the questions about Zoë" in words_on(zoe.post(zoe.page("summary")))
    form = {"name": zoe.child.name, "birthdate": "2037-10-13", f"question-{question.pk}": "no"}
    zoe.post(zoe.childs("edit_child"), form)
    for _click in range(2):
        zoe.post(zoe.page("summary"))
    [mail] = Mail.objects.all()
    assert (
        "Zoë Dvořák-Şahin\nMonday 14 October 2047\n  1. Pony (Mon 14 Oct 2047 09:00)\n  2. Chess" in mail.body
    )
    assert "<b>=1+1\nNothing is chosen." in mail.body


def test_siblings_are_linked_with_a_tick_and_warned_when_they_have_little_in_common(round):
    zoe, brother = Parent(round, "zoe"), Parent(round, "max")
    zoe.rank(heli=1, pony=2)
    brother.rank(chess=1)
    shown = words_on(zoe.post(zoe.childs("siblings"), {f"{brother.child.key}-together": "on"}, follow=True))
    assert Companions.objects.get().day is None
    assert "Zoë Dvořák-Şahin and <b>=1+1 have no choice in common" in shown
    assert "Not open to <b>=1+1" in words_on(zoe.get(zoe.childs("choose_day", MONDAY)))
    brother.post(brother.childs("companion", zoe.child.key), {"action": "copy"})
    assert wishes("max") == {"pony": 1}
    zoe.post(zoe.childs("siblings"), {})
    assert not Companions.objects.exists()


def test_friends_are_linked_only_once_both_families_agree(round):
    zoe, ben = Parent(round, "zoe"), Parent(round, "ben")
    code = ben.child.friend_code
    asked = zoe.post(
        zoe.childs("together"), {"code": f"{code[:4]}-{code[4:]}".lower(), "days": MONDAY}, follow=True
    )
    assert "Ben" not in words_on(asked)
    assert str(ben.child.key) not in asked.text
    yes = form_on(ben.get(ben.childs("together")), "seen")
    zoe.post(zoe.childs("answer_request", FriendRequest.objects.get().pk), yes.data({"action": "accept"}))
    assert not Companions.objects.exists()
    assert "would like to go along on 14 Oct 2047" in words_on(ben.get(ben.childs("together")))
    yes.send(action="accept")
    assert Companions.objects.get().day == date(2047, 10, 14)
    ben.post(ben.childs("companion", zoe.child.key), {"action": "part"})
    assert not Companions.objects.exists()


def test_a_wrong_friend_code_is_named_and_kept(round):
    zoe = Parent(round, "zoe")
    response = zoe.post(zoe.childs("together"), {"code": "NOPE-NOPE"})
    assert "No child of another family has this code." in words_on(response)
    assert 'value="NOPE-NOPE"' in response.text


def test_saving_completes_a_chain_of_which_a_file_named_one_day(round):
    Preference.objects.create(
        round=round, child=child(round, "zoe"), occurrence=Occurrence.objects.get(code="sail2"), rank=1
    )
    Parent(round, "zoe").rank("2047-10-15", sail1=1)
    assert wishes("zoe") == dict.fromkeys(SAILING, 1)


def test_a_new_name_that_comes_too_late_is_refused_and_kept(round):
    round.phase = Phase.PLANNING
    round.save()
    ben = Parent(round, "ben")
    late = ben.post(ben.childs("edit_child"), {"name": "Benedict", "birthdate": "2036-05-06"})
    assert "Only the organisers can change the name" in words_on(late)
    assert 'value="Benedict"' in late.text
    ben.post(ben.childs("edit_child"), {"notes": "Carries an inhaler."})
    assert (child(round, "ben").name, child(round, "ben").notes) == ("Ben Okoro", "Carries an inhaler.")
