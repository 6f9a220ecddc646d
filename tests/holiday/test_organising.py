"""Letters, attendance, providers and payments."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from apps.accounts.models import Mail
from apps.holiday.catalogue.programme import new_edition
from apps.holiday.models import Occurrence, ProviderLink, Question, Reply
from apps.holiday.payments.services import mark_paid, send_reminders
from apps.rounds.mail.outbox import send_outbox
from tests.holiday.season import Parent, child, key, page, payments, set_season
from tests.support import deliver_all, words_on


@pytest.fixture
def fees(live):
    set_season(live, currency="CHF", fee=40, sibling_fee=30, reduced_fee=15, how_to_pay="At the town hall.")


def recipients(subject):
    mails = Mail.objects.filter(subject__contains=subject)
    return sorted(mail.membership.user.email.partition("@")[0] for mail in mails)


@pytest.mark.parametrize(
    ("to", "families"),
    [("all", ["ayse", "marco", "ngozi"]), ("2047-10-14", ["ayse", "marco"]), ("heli", ["marco"])],
)
def test_staff_write_to_all_to_a_day_or_to_an_occurrence(staff, live, to, families):
    to = key(live, to) if to == "heli" else to
    staff.post(page(live, "write"), {"to": to, "subject": "Rain", "text": "Bring {boots}."})
    assert recipients("Rain") == families
    assert Mail.objects.last().body.endswith("Bring {boots}.")


def test_a_camp_counts_on_each_of_its_days(staff, live):
    Occurrence.objects.filter(code="heli").update(end=datetime(2047, 10, 30))
    new_edition(live)
    staff.post(page(live, "write"), {"to": "2047-10-29", "subject": "Rain", "text": "Bring boots."})
    assert recipients("Rain") == ["marco"]
    assert "Heli" in words_on(staff.get(f"{page(live, 'attendance')}?day=2047-10-29"))
    assert "Heli" not in words_on(staff.get(f"{page(live, 'attendance')}?day=2047-10-30"))


def test_an_attendance_list_has_contacts_notes_and_dated_consents(staff, live):
    question = Question.objects.create(round=live, label="Photos", wording="May we?")
    given = timezone.now().replace(2026, 9, 1)
    Reply.objects.create(round=live, child=child(live, "zoe"), question=question, value="no", at=given)
    shown = words_on(staff.get(f"{page(live, 'attendance')}?occurrence={key(live, 'pony')}"))
    assert "Zoë Dvořák-Şahin 10 Allergic to nuts. Ayşe Şahin 07700 900001 No (1 Sep 2026)" in shown
    assert "Lia" not in shown


def test_a_provider_is_owed_the_fixed_price_and_a_price_for_each_child(staff, live):
    shown = words_on(staff.get(page(live, "providers")))
    assert "Riding Club 52.50" in shown
    assert "Sailing Club 330.00" in shown  # three days of 100 + 2 × 5


def test_a_providers_link_shows_their_own_lists_until_it_runs_out_or_is_withdrawn(staff, client, live):
    today = timezone.localdate()
    staff.post(page(live, "providers"), {"provider": "Aviation", "last_day": today})
    address = ProviderLink.objects.get().get_absolute_url()
    shown = words_on(client.get(address))
    assert "Lia Rossi" in shown
    assert "Zoë" not in shown
    ProviderLink.objects.update(last_day=today - timedelta(days=1))
    for each in (address, f"{address}?download"):
        expired = client.get(each)
        assert (expired.status_code, "Lia" in expired.text) == (410, False)
    staff.post(page(live, "providers"), {"provider": "Aviation", "withdraw": ""})
    assert client.get(address).status_code == 404


def test_a_family_sees_what_it_owes_at_the_sibling_or_the_reduced_rate(staff, live, fees):
    zoe = Parent(live, "zoe")
    shown = words_on(zoe.get(zoe.page("bill")))
    assert (
        "Full rate CHF 40.00 <b>=1+1 Sibling rate CHF 30.00 "
        "Still to pay CHF 70.00 How to pay At the town hall." in shown
    )
    assert zoe.post(zoe.page("bill"), {"reduced": "yes"}).status_code == 403
    staff.post(zoe.page("bill"), {"reduced": "yes"})
    staff.post(zoe.page("bill"), {"amount": "12.50", "day": "2047-09-01"})
    assert "Still to pay CHF 17.50" in words_on(zoe.get(zoe.page("bill")))


def test_reminders_go_once_a_day_to_those_who_have_not_paid(staff, live, fees):
    for _click in range(2):
        staff.post(page(live, "payments"), {"paid": child(live, "zoe").family.subject})
        staff.post(page(live, "payments"))
    assert payments().get().amount == 70
    assert recipients("payment reminder") == ["marco", "ngozi"]


def test_a_printed_reminder_is_not_sent_later_to_a_family_that_has_paid(owner, live, fees, no_mail_server):
    send_reminders(round=live, by=owner)
    deliver_all()
    assert "ayse" in recipients("payment reminder")
    mark_paid(family=child(live, "zoe").family, by=owner)
    no_mail_server()
    send_outbox(round=live, by=owner)
    assert recipients("payment reminder") == ["marco", "ngozi"]
