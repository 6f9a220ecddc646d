"""People are told the difference between what they were last sent and what holds when the mail leaves."""

from datetime import timedelta

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone, translation

from apps.accounts.models import User
from apps.holiday.bookings.offers import expire_offers
from apps.holiday.models import Guardian
from apps.rounds.locking import changing
from apps.rounds.models import Booking, Notice, Told
from apps.rounds.upgrading import settle_stored_rounds
from benchmarks.servers import free_port
from tests.api.clients import filled, publish
from tests.api.examples import EXAMPLES
from tests.holiday.season import Parent, child, key, page
from tests.pages import form_on
from tests.promises.steps import adjusted_copy, change, delivered, sent
from tests.rounds.importing import apply, upload
from tests.support import deliver_all, make_public, words_on

CHESS = {("ben", "chess")}


def outbox(staff, round):
    return staff.get(reverse("outbox", args=[round.pk]))


def test_a_second_version_says_what_changed_and_only_to_those_concerned(live, owner):
    sent(live)
    make_public(adjusted_copy(live, owner, added=CHESS), owner)
    [(reader, text)] = sent(live).items()
    assert (reader, "your result has changed" in text) == ("ngozi", True)
    assert "This is new:\n- Ben Okoro: Mon 14 Oct 2047 10:00 to 13:00: Chess, meeting at Library\n\n" in text


def test_nothing_has_changed_for_somebody_who_was_never_sent_the_first_version(live, owner):
    make_public(adjusted_copy(live, owner, added=CHESS), owner)
    text = sent(live)["ngozi"]
    assert ("changed" in text, "This is new" in text, "Chess" in text) == (False, False, True)


@pytest.mark.parametrize("is_released", [False, True])
def test_a_change_that_is_taken_back_before_its_mail_leaves_is_not_told(staff, live, owner, is_released):
    sent(live)
    make_public(adjusted_copy(live, owner, added=CHESS), owner)
    if is_released:
        staff.post(reverse("outbox", args=[live.pk]))
    change(live, "activities", "sail", place="Pier")
    change(live, "activities", "sail", place="Harbour")
    make_public(adjusted_copy(live, owner, removed=CHESS), owner)
    assert sent(live) == {}


def test_a_mail_that_is_on_its_way_says_what_holds_when_it_leaves(staff, live):
    staff.post(reverse("outbox", args=[live.pk]))
    change(live, "activities", "heli", place="Rooftop")
    assert "meeting at Rooftop" in delivered()["marco"]
    assert sent(live) == {}


def test_a_corrected_name_is_no_news(live):
    sent(live)
    change(live, "children", "lia", name="Lea Rossi")
    change(live, "activities", "heli", name="Helicopter ride")
    assert sent(live) == {}


def test_a_late_address_and_a_late_child_without_a_place_are_told(staff, live):
    change(live, "children", "lia", guardian_email="")
    sent(live)
    change(live, "children", "lia", guardian_email="late@example.org")
    late = "id,name,birthdate,guardian_email\nida,Ida Neu,2037-01-02,neu@example.org\n"
    apply(staff, upload(staff, live, children=late, preferences="child,occurrence,rank\nida,pony,1\n"))
    assert "2 mails wait for you" in words_on(staff.get(live.get_absolute_url()))
    mails = sent(live)
    assert ("Helicopter" in mails["late"], "Ida Neu has no place" in mails["neu"]) == (True, True)


def test_a_teacher_who_takes_over_pupils_is_told_of_them(api):
    round = filled(api, "classes")
    publish(api, round, EXAMPLES["classes"].best)
    api.post(round + "outbox/send/")
    deliver_all()
    for id in "34":
        api.patch(f"{round}tables/students/{id}/", teacher="Vera Lang <vera@example.org>")
    assert api.post(round + "outbox/send/")["count"] == 1
    assert "Xenia Zurbriggen: class B" in delivered()["vera"]


def test_a_lecturer_without_a_course_gets_no_mail(api):
    round = filled(api, "curriculum")
    api.post(round + "tables/", rows={"lecturers": [{"id": "I", "name": "Ivo", "email": "ivo@example.org"}]})
    publish(api, round, EXAMPLES["curriculum"].best)
    assert {each["to"] for each in api.list(round + "outbox/")} == {"nadia@example.org", "tom@example.org"}


def test_a_familys_own_cancellation_is_confirmed_at_once_unless_its_result_is_still_held(live):
    lia = Parent(live, "lia")
    lia.do("book", "clay")
    assert delivered() == {}
    sent(live)
    lia.do("cancel", "heli")
    assert "This no longer holds:\n- Lia Rossi: Mon 14 Oct 2047 14:00" in delivered()["marco"]
    assert sent(live) == {}


def test_an_offer_that_has_run_out_is_not_sent(live):
    sent(live)
    Parent(live, "zoe").do("cancel", "pony")
    Booking.objects.filter(state="held").update(held_until=timezone.now() - timedelta(minutes=1))
    expire_offers(round=live)
    assert set(delivered()) == {"ayse", "ngozi"}


def test_word_of_a_cancellation_goes_with_the_result_and_is_dropped_if_that_is_undone(staff, live):
    sent(live)
    staff.post(page(live, "cancel", key(live, "heli")), {"note": "Too much wind."})
    text = sent(live)["marco"]
    assert all(part in text for part in ("is cancelled", "Too much wind.", "Lia Rossi has no place"))
    staff.post(page(live, "cancel", key(live, "pony")))
    change(live, "occurrences", "pony", cancelled=False)
    assert "is cancelled" not in sent(live)["ayse"]


def test_a_reminder_is_not_sent_to_somebody_who_has_answered_meanwhile(staff, round):
    answers = reverse("answers", args=[round.pk])
    staff.post(answers)
    deliver_all()
    staff.post(answers, {"remind": ""})
    Parent(round, "lia").rank(pony=1)
    assert set(delivered()) == {"ayse", "ngozi"}


def test_a_discarded_result_comes_again_only_with_a_further_change(staff, live):
    notice = Notice.objects.get(mail__membership__user__email="marco@example.org")
    staff.post(reverse("discard_mail", args=[live.pk]), {"mail": notice.pk})
    assert set(sent(live)) == {"ayse", "ngozi"}
    change(live, "activities", "heli", place="Rooftop")
    assert set(sent(live)) == {"marco"}


def test_all_of_a_mail_is_in_its_readers_language_whoever_sends_it(staff, live):
    change(live, "children", "lia", guardian_name="")
    Guardian.objects.update(name="")
    with translation.override("fr"):
        staff.post(page(live, "write"), {"to": key(live, "heli"), "subject": "Regen", "text": "Stiefel."})
    language = {"subject": child(live, "lia").family.subject, "language": "de"}
    staff.post(reverse("reading_language", args=[live.pk]), language)
    assert "Guten Tag, Familie von Lia Rossi" in delivered()["marco"]


def test_a_language_that_somebody_chose_comes_before_the_one_that_staff_set(api, live):
    lia = Parent(live, "lia")
    api.patch(f"holiday/rounds/{live.pk}/participants/{lia.family.subject}/language/", language="de")
    lia.post(reverse("switch_language"), {"language": "fr"})
    assert "Bonjour" in sent(live)["marco"]


def test_a_guardians_invitation_is_in_the_language_of_the_guardian_who_sends_it(round):
    lia = Parent(round, "lia")
    User.objects.filter(pk=lia.user.pk).update(language="de")
    lia.post(lia.page("guardians"), {"email": "oma@example.org"})
    assert "Treten Sie Ihrer Familie" in delivered()["oma"]


def test_the_log_does_not_say_that_mail_was_sent_which_failed(staff, live, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    sent(live)
    log = words_on(staff.get(reverse("log", args=[live.pk])))
    assert ("Sent" in log, log.count("Some mail could not be sent."), Told.objects.count()) == (False, 1, 0)


def test_families_without_an_address_are_named_and_their_letters_can_be_printed(staff, live):
    change(live, "children", "lia", guardian_email="")
    shown = staff.post(page(live, "write"), {"to": "all", "subject": "Rain", "text": "Boots."}, follow=True)
    assert "1 recipient has no email address: Marco Rossi" in words_on(shown)
    letters = staff.get(reverse("paper_letters", args=[live.pk]))
    assert all(
        part in words_on(letters) for part in ("Dear Marco Rossi, Boots.", "Lia Rossi has these places")
    )
    form_on(letters, "sheets").send()
    assert "no email address" not in words_on(outbox(staff, live))
    change(live, "activities", "heli", place="Rooftop")
    assert "This is new: - Lia Rossi" in words_on(staff.get(reverse("paper_letters", args=[live.pk])))


def test_an_upgrade_writes_to_nobody_who_has_had_their_result(live):
    sent(live)
    Told.objects.all().delete()
    Notice.objects.update(digest="")
    settle_stored_rounds()
    assert sent(live) == {}


def test_a_teacher_who_hands_a_pupil_on_is_not_told_that_the_class_has_changed(api):
    round = filled(api, "classes")
    publish(api, round, EXAMPLES["classes"].best)
    api.post(round + "outbox/send/")
    deliver_all()
    api.patch(f"{round}tables/students/3/", teacher="Tess Roth <tess@example.org>")
    api.post(round + "outbox/send/")
    assert "This no longer concerns you:\n- Xenia Zurbriggen: class B" in delivered()["udo"]


def test_an_invitation_that_is_still_unsent_at_publication_is_dropped(api):
    round = filled(api, "teaching")
    api.post(round + "invitations/")
    publish(api, round, EXAMPLES["teaching"].best)
    assert delivered() == {}


def test_the_first_mail_after_a_letter_says_what_has_changed_since(staff, live):
    change(live, "children", "lia", guardian_email="")
    form_on(staff.get(reverse("paper_letters", args=[live.pk])), "sheets").send()
    change(live, "activities", "heli", place="Rooftop")
    change(live, "children", "lia", guardian_email="late@example.org")
    assert "This no longer holds:\n- Lia Rossi" in sent(live)["late"]


def test_a_letter_becomes_a_mail_if_an_address_comes_first(staff, live):
    change(live, "children", "lia", guardian_email="")
    staff.post(page(live, "cancel", key(live, "heli")), {"note": "Too much wind."})
    change(live, "children", "lia", guardian_email="late@example.org")
    assert "no email address" not in words_on(outbox(staff, live))
    staff.post(reverse("outbox", args=[live.pk]))
    deliver_all()
    assert any("Too much wind." in each.body for each in mail.outbox if each.to == ["late@example.org"])


def test_a_cancellation_is_confirmed_though_a_new_guardians_result_is_held(staff, live):
    sent(live)
    lia = Parent(live, "lia")
    with changing(live):
        Guardian.objects.create(round=live, family=lia.family, email="oma@example.org", accepted=True)
    outbox(staff, live)
    lia.do("cancel", "heli")
    assert set(delivered()) == {"marco"}
