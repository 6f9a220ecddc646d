from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rounds", "0003_recipients_and_exclusions"),
    ]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="topic",
            field=models.CharField(blank=True, max_length=50),
        ),
    ]
