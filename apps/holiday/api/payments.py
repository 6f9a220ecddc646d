"""What families owe, and what has come in."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from apps.api.endpoints import Operation, RoundEndpoint, Who
from apps.api.resources.participants import KindShape
from apps.api.serializers.base import Query, Several, invalid
from apps.api.serializers.cells import CellField
from apps.holiday import ledger
from apps.holiday.api.family import FamilyEndpoint
from apps.holiday.models import Entry
from apps.holiday.payments import services
from apps.holiday.payments.forms import AMOUNT
from apps.holiday.payments.selectors import Account, Bill, bill_of, bills, described_entries, erased_bills
from apps.sheets.values.cells import Date, Words
from apps.text import _


class PaymentSerializer(KindShape):
    id = serializers.IntegerField(read_only=True)
    amount = CellField(AMOUNT, help_text="Below zero for a refund.")
    day = CellField(Date())
    note = CellField(Words(), "", default="", allow_null=True, help_text="The family sees it.")

    def validate_amount(self, amount: Decimal) -> Decimal:
        if not amount:
            raise invalid(_("The amount cannot be zero."))
        return amount


class BillSerializer(KindShape):
    subject = serializers.CharField(source="household.family.subject")
    name = serializers.CharField(source="household.name")
    reference = serializers.CharField(source="household.family.reference", help_text="What a payment quotes.")
    reduced = serializers.BooleanField(source="household.family.reduced")
    total = serializers.FloatField()
    paid = serializers.FloatField()
    due = serializers.FloatField(help_text="Below zero if the family has paid too much.")
    payments = Several(PaymentSerializer())


class ErasedBillSerializer(KindShape):
    reference = serializers.CharField()
    total = serializers.FloatField()
    paid = serializers.FloatField()
    payments = Several(PaymentSerializer())


class EntrySerializer(KindShape):
    """A line of the ledger. It never changes."""

    id = serializers.IntegerField()
    day = CellField(Date())
    kind = serializers.ChoiceField(Entry.Kind.values, help_text="A `cost` is owed to a provider.")
    account = serializers.CharField(help_text="A family's payment reference, or a provider's name.")
    purpose = serializers.CharField(help_text="The child, the occurrence or the payment's note.")
    amount = serializers.FloatField()
    currency = serializers.CharField()
    reverses = serializers.IntegerField(
        source="reverses_id", allow_null=True, help_text="The entry that it undoes."
    )


class BillChangeSerializer(KindShape):
    reduced = serializers.BooleanField(help_text="Whether the family pays the reduced fee.")


class BillQuery(Query):
    reference = serializers.CharField(required=False)
    owing = serializers.BooleanField(required=False)


class Bills(RoundEndpoint):
    topic = "payments"

    @Operation("list_bills", gives=BillSerializer, lists=BillQuery)
    def get(self) -> list[Bill]:
        """List the families' bills."""
        found: list[dict[str, Any]] = [
            {"reference": bill.household.family.reference, "owing": bill.due > 0, "bill": bill}
            for bill in bills(self.round)
        ]
        return [each["bill"] for each in self.listed(found)]


class ErasedBills(RoundEndpoint):
    topic = "payments"

    @Operation("list_erased_bills", gives=ErasedBillSerializer, lists=Query)
    def get(self) -> list[Account]:
        """List what erased families were charged and have paid."""
        return self.paged(erased_bills(self.round))


class Ledger(RoundEndpoint):
    topic = "payments"

    @Operation("list_ledger", gives=EntrySerializer, lists=Query)
    def get(self) -> list[dict[str, Any]]:
        """List all that was charged, paid and owed to providers, in the order of entry."""
        return [
            vars(entry) | {"purpose": purpose} for entry, purpose in self.paged(described_entries(self.round))
        ]


class _OfBill(FamilyEndpoint):
    topic = "payments"


class OneBill(_OfBill):
    @Operation("read_bill", Who.MEMBERS, gives=BillSerializer)
    def get(self, subject: str) -> Bill:
        """Read a family's bill."""
        return bill_of(self.family)

    @Operation("change_bill", takes=BillChangeSerializer, gives=BillSerializer)
    def patch(self, subject: str) -> Bill:
        """Grant a family the reduced fee, or take it back."""
        services.set_reduced(family=self.family, by=self.user, **self.body)
        return bill_of(self.family)


class Payments(_OfBill):
    @Operation("record_payment", takes=PaymentSerializer, gives=BillSerializer, status=201)
    def post(self, subject: str) -> Bill:
        """Note a payment or a refund."""
        services.record_payment(family=self.family, by=self.user, **self.body)
        return bill_of(self.family)


class OnePayment(_OfBill):
    @Operation("delete_payment")
    def delete(self, subject: str, payment_id: int) -> None:
        """Take back a payment that was noted in error. The ledger keeps it, beside its reversal."""
        payment = get_object_or_404(ledger.payments_of(self.family), pk=payment_id)
        services.reverse_payment(payment=payment, by=self.user)
