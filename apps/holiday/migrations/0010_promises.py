import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import apps.rounds.models.plans


class Migration(migrations.Migration):
    dependencies = [
        ("holiday", "0009_accounts_of_entries"),
        ("rounds", "0007_promises"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveField(
            model_name="erasedbill",
            name="round",
        ),
        migrations.RemoveField(
            model_name="entry",
            name="erased_bill",
        ),
        migrations.AddField(
            model_name="friendrequest",
            name="agreed",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="friendrequest",
            name="group",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="friendrequest",
            name="is_answered",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="guardian",
            name="wants_erasure",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="entry",
            name="family",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="holiday.family",
            ),
        ),
        migrations.AlterField(
            model_name="place",
            name="child",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked, related_name="+", to="holiday.child"
            ),
        ),
        migrations.AlterField(
            model_name="place",
            name="occurrence",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked,
                related_name="+",
                to="holiday.occurrence",
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount", 0), _negated=True), name="holiday_entry_amount"
            ),
        ),
        migrations.DeleteModel(
            name="ErasedBill",
        ),
    ]
