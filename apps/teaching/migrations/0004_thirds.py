from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("teaching", "0003_booked_rows_stay"),
    ]

    operations = [
        migrations.AlterField(
            model_name="assignment",
            name="sections",
            field=models.DecimalField(decimal_places=6, default=1, max_digits=10),
        ),
        migrations.AlterField(
            model_name="claim",
            name="expected_credits",
            field=models.DecimalField(decimal_places=6, max_digits=10),
        ),
        migrations.AlterField(
            model_name="claimedduty",
            name="credits",
            field=models.DecimalField(decimal_places=6, max_digits=10),
        ),
        migrations.AlterField(
            model_name="course",
            name="ects",
            field=models.DecimalField(blank=True, decimal_places=6, max_digits=10, null=True),
        ),
        migrations.AlterField(
            model_name="duty",
            name="credits",
            field=models.DecimalField(decimal_places=6, max_digits=10),
        ),
        migrations.AlterField(
            model_name="professor",
            name="expected_credits",
            field=models.DecimalField(decimal_places=6, max_digits=10),
        ),
        migrations.AlterField(
            model_name="professor",
            name="max_semester_credits",
            field=models.DecimalField(blank=True, decimal_places=6, max_digits=10, null=True),
        ),
        migrations.AlterField(
            model_name="taughtbefore",
            name="sections",
            field=models.DecimalField(decimal_places=6, default=1, max_digits=10),
        ),
        migrations.AlterField(
            model_name="workload",
            name="credits",
            field=models.DecimalField(blank=True, decimal_places=6, max_digits=10, null=True),
        ),
    ]
