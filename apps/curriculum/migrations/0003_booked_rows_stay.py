from django.db import migrations, models

import apps.rounds.models.plans


class Migration(migrations.Migration):
    dependencies = [
        ("curriculum", "0002_requisite_score"),
    ]

    operations = [
        migrations.AlterField(
            model_name="place",
            name="course",
            field=models.ForeignKey(
                on_delete=apps.rounds.models.plans.cascade_unless_booked,
                related_name="+",
                to="curriculum.course",
            ),
        ),
    ]
