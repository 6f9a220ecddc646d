from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("holiday", "0010_promises"),
    ]

    operations = [
        migrations.AddField(
            model_name="activity",
            name="max_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="activity",
            name="min_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="child",
            name="age",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="child",
            name="grade",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="child",
            name="priority",
            field=models.DecimalField(blank=True, decimal_places=1, max_digits=4, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="max_age",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="max_children",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="max_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="min_age",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="min_children",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="min_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name="child",
            name="birthdate",
            field=models.DateField(blank=True, null=True),
        ),
    ]
