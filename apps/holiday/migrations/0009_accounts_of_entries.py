from typing import Any

from django.db import migrations
from django.utils import timezone


def name_accounts(apps: Any, schema_editor: object) -> None:
    """What an erased family was charged becomes one entry. The other fees are entered after the migrations."""
    entries = apps.get_model("holiday", "Entry")
    currencies = dict(apps.get_model("holiday", "Season").objects.values_list("round", "currency"))
    payments = list(entries.objects.select_related("erased_bill"))
    for each in payments:
        each.account = (
            each.erased_bill.reference if each.erased_bill else f"{each.round_id}-{each.family_id:04}"
        )
        each.currency, each.erased_bill = currencies.get(each.round_id, ""), None
    entries.objects.bulk_update(payments, ["account", "currency", "erased_bill"], 500)
    entries.objects.bulk_create(
        entries(
            round_id=bill.round_id,
            kind="fee",
            account=bill.reference,
            amount=bill.total,
            currency=currencies.get(bill.round_id, ""),
            day=timezone.localdate(),
        )
        for bill in apps.get_model("holiday", "ErasedBill").objects.exclude(total=0)
    )


def keep_payments_alone(apps: Any, schema_editor: object) -> None:
    entries = apps.get_model("holiday", "Entry").objects
    standing = entries.filter(kind="payment", family__isnull=False, reverses=None, reversal=None)
    entries.exclude(pk__in=list(standing.values_list("pk", flat=True))).delete()


class Migration(migrations.Migration):
    dependencies = [("holiday", "0008_ledger")]

    operations = [migrations.RunPython(name_accounts, keep_payments_alone)]
