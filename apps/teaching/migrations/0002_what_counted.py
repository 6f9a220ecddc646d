from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("teaching", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="claim",
            name="counted",
            field=models.JSONField(blank=True, null=True),
        ),
    ]
