import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("holiday", "0005_amounts_outlast_erasing"),
    ]

    operations = [
        migrations.AddField(
            model_name="child",
            name="former_family",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="holiday.family",
            ),
        ),
    ]
