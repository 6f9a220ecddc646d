from django.db import migrations, models

import apps.rounds.models.plans


class Migration(migrations.Migration):
    dependencies = [
        ("teaching", "0002_what_counted"),
    ]

    operations = [
        migrations.AlterField(
            model_name="assignment",
            name="course",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked,
                related_name="+",
                to="teaching.course",
            ),
        ),
        migrations.AlterField(
            model_name="assignment",
            name="professor",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked,
                related_name="+",
                to="teaching.professor",
            ),
        ),
    ]
