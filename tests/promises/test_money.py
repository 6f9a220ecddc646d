"""What was charged, paid or is owed changes only by a new entry."""

from decimal import Decimal

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.urls import reverse

from apps.holiday.models import Child, Entry
from apps.holiday.payments.selectors import bill_of
from apps.sheets.dataset import BadInput
from tests.holiday.season import Parent, child, pay, payments, set_season
from tests.holiday.test_guardians_addresses import with_second_guardian
from tests.holiday.test_own_data import SURE, end_the_season
from tests.pages import form_on
from tests.promises.steps import change, delivered
from tests.support import deliver_all, words_on


@pytest.fixture
def fees(live):
    set_season(live, currency="CHF", fee=Decimal(40))
    return live


def amounts(**where):
    return list(Entry.objects.filter(**where).order_by("pk").values_list("amount", flat=True))


def test_a_new_fee_and_a_cancellation_add_entries(api, fees):
    lia = Parent(fees, "lia")
    set_season(fees, fee=Decimal(45))
    lia.do("cancel", "heli")
    assert amounts(family=lia.family) == [40, -40, 45, -45]
    assert amounts(account="Aviation", currency="CHF") == [230, -230]
    listed = api.list(f"holiday/rounds/{fees.pk}/ledger/")
    assert {(e["purpose"], e["currency"]) for e in listed if e["account"] == lia.family.reference} == {
        ("Lia Rossi", "CHF")
    }


def test_a_payment_is_taken_back_after_a_question_and_stays_in_the_ledger(staff, fees):
    family = child(fees, "lia").family
    pay(family, 25)
    question = staff.get(reverse("holiday:take_back_payment", args=[fees.pk, payments().get().pk]))
    assert bill_of(family).due == 15
    for _again in range(2):
        form_on(staff.get(question.wsgi_request.path)).send()
    assert (bill_of(family).due, amounts(kind="payment")) == (40, [25, -25])


def test_the_currency_stays_once_there_are_payments(fees):
    pay(child(fees, "lia").family, 25)
    with pytest.raises(BadInput, match="noted in CHF"):
        set_season(fees, currency="EUR")


def test_payments_come_back_with_a_child_whose_address_was_mistyped(fees):
    pay(child(fees, "lia").family, 40)
    change(fees, "children", "lia", guardian_email="ngozi@example.org")
    change(fees, "children", "lia", guardian_email="marco@example.org")
    assert [bill_of(child(fees, code).family).due for code in ("lia", "ben")] == [0, 40]


def test_erasing_a_family_changes_no_amount(staff, fees):
    lia = Parent(fees, "lia")
    pay(lia.family, 40, "From Marco")
    end_the_season()
    before = amounts()
    staff.post(lia.page("my_data"), SURE)
    change(fees, "activities", "heli", description="Anything that looks at the costs again")
    assert (amounts(), Child.objects.count(), payments().get().note) == (before, 3, "")


def test_a_family_is_erased_once_all_its_guardians_agree_and_the_first_to_ask_is_told(
    live, mailoutbox, django_capture_on_commit_callbacks
):
    first, second = with_second_guardian(live)
    end_the_season()
    deliver_all()
    assert "until the other guardians agree" in words_on(
        second.post(first.page("my_data"), SURE, follow=True)
    )
    assert "has asked to erase" in delivered()["ayse"]
    first.post(first.page("my_data"), {"keep": ""})
    first.post(first.page("my_data"), SURE)
    assert Child.objects.count() == 4
    with django_capture_on_commit_callbacks(execute=True):
        second.post(first.page("my_data"), SURE)
    assert Child.objects.count() == 2
    assert (mailoutbox[-1].to, "is erased" in mailoutbox[-1].subject) == (["ayse@example.org"], True)


@pytest.mark.django_db(transaction=True)
def test_stored_payments_and_erased_bills_become_entries(fees):
    family, before = child(fees, "lia").family, [("holiday", "0007_parted_chains")]
    old = MigrationExecutor(connection).migrate(before).apps
    own = {"round_id": fees.pk}
    erased = old.get_model("holiday", "ErasedBill").objects.create(**own, reference="1-0099", total=30)
    for payer in ({"family_id": family.pk}, {"erased_bill": erased}):
        old.get_model("holiday", "Payment").objects.create(**own, **payer, amount=12, day="2047-01-01")
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    assert sorted(Entry.objects.values_list("kind", "account", "amount", "currency")) == [
        ("fee", "1-0099", 30, "CHF"),
        *sorted(("payment", account, 12, "CHF") for account in (family.reference, "1-0099")),
    ]
