"""Teachers used to be offered the remarks on all pupils as choices, and saving a question kept that list."""

import re
from typing import Any

from django.db import migrations

REMARKS = re.compile(r"remar[kq]|comment|notes|observation|merkung|kommentar|notiz|vermerk|hinweis", re.I)


def drop_remarks(apps: Any, schema_editor: object) -> None:
    """A list that has none of the pupils' remarks was typed by staff, and stays."""
    for question in apps.get_model("classes", "Question").objects.all():
        if not REMARKS.search(question.column):
            continue
        pupils = apps.get_model("classes", "Pupil").objects.filter(round=question.round_id)
        cells = [dict(extras).get(question.column, "") for extras in pupils.values_list("extras", flat=True)]
        written = " ".join(" ".join(cells).casefold().split())
        worded = (choice.casefold() for choice in question.choices if len(choice) > 3)
        if any(choice in written for choice in worded):
            question.choices, question.several = [], False
            question.save(update_fields=["choices", "several"])


class Migration(migrations.Migration):
    dependencies = [("classes", "0003_teachers_with_long_addresses")]

    operations = [migrations.RunPython(drop_remarks, migrations.RunPython.noop)]
