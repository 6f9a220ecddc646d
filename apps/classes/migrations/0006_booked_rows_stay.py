from django.db import migrations, models

import apps.rounds.models.plans


class Migration(migrations.Migration):
    dependencies = [
        ("classes", "0005_jobs"),
    ]

    operations = [
        migrations.AlterField(
            model_name="seat",
            name="class_field",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked,
                related_name="+",
                to="classes.schoolclass",
            ),
        ),
        migrations.AlterField(
            model_name="seat",
            name="student",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked, related_name="+", to="classes.pupil"
            ),
        ),
    ]
