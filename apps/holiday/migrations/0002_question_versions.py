import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("holiday", "0001_initial"),
        ("rounds", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="question",
            name="holiday_question_once",
        ),
        migrations.AddField(
            model_name="question",
            name="first_version",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="holiday.question",
            ),
        ),
        migrations.AddField(
            model_name="question",
            name="retired",
            field=models.BooleanField(default=False),
        ),
        migrations.AddConstraint(
            model_name="question",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired", False)),
                fields=("round", "label"),
                name="holiday_question_once",
            ),
        ),
    ]
