import django.db.models.deletion
from django.db import migrations, models

import apps.holiday.models.ledger


class Migration(migrations.Migration):
    """Payments become the first entries of the ledger, and keep their ids."""

    dependencies = [("holiday", "0007_parted_chains")]

    operations = [
        migrations.RemoveConstraint("payment", "holiday_payment_amount"),
        migrations.RemoveConstraint("payment", "holiday_payment_one_bill"),
        migrations.RenameModel("Payment", "Entry"),
        migrations.AlterModelOptions("entry", {"verbose_name_plural": "entries"}),
        migrations.AddField(
            "entry",
            "kind",
            models.CharField(
                choices=[
                    ("fee", "Fee charged"),
                    ("payment", "Payment received"),
                    ("cost", "Owed to a provider"),
                ],
                default="payment",
                max_length=20,
            ),
            preserve_default=False,
        ),
        migrations.AddField("entry", "account", models.CharField(blank=True, max_length=200)),
        migrations.AddField("entry", "item", models.CharField(blank=True, max_length=36)),
        migrations.AddField("entry", "currency", models.CharField(blank=True, max_length=10)),
        migrations.AddField(
            "entry",
            "rate",
            models.CharField(
                blank=True,
                choices=[("full", "Full rate"), ("sibling", "Sibling rate"), ("reduced", "Reduced rate")],
                max_length=20,
            ),
        ),
        migrations.AddField(
            "entry",
            "reverses",
            models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="reversal",
                to="holiday.entry",
            ),
        ),
        migrations.AlterField(
            "entry", "amount", apps.holiday.models.ledger.AmountField(decimal_places=4, max_digits=19)
        ),
    ]
