"""A teacher's key follows from their name, which took in an address with four labels or more.

What was stored under that key moves to the one that follows from the name alone. Namesakes are left to be
invited anew, since their keys depend on each other.
"""

import re
import unicodedata
import uuid
from collections import defaultdict
from typing import Any

from django.db import migrations

NAMESPACE = uuid.UUID("5b0f6c0e-6a4e-4f0c-9d55-0c1a55e5c1a5")
ADDRESS = re.compile(r"[^@\s,;|<>()]{1,64}@[^@\s,;|<>()]{1,254}")
KEYED = {
    "classes.TeacherAddress": "teacher",
    "rounds.Role": "subject",
    "rounds.Answer": "subject",
    "rounds.Notice": "subject",
}


def words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(each for each in letters if not unicodedata.combining(each)))


def renamed(cells: list[str]) -> dict[str, str]:
    """The name alone, by the text that stood for it."""
    written = defaultdict(set)
    for part in {part for cell in cells for part in re.split("[|;]", cell)}:
        if found := ADDRESS.search(part):
            name = " ".join(words(ADDRESS.sub("", part))) or found[0].lower()
            written[name].add((part.strip(" <>(),"), found[0].lower()))
    return {
        text: name
        for name, own in written.items()
        for text, address in own
        if len({each for _text, each in own}) == 1 and address.partition("@")[2].count(".") >= 3
    }


def move_keys(apps: Any, schema_editor: object) -> None:
    for round in apps.get_model("rounds", "Round").objects.filter(kind="classes"):
        pupils = apps.get_model("classes", "Pupil").objects.filter(round=round, teacher__contains="@")
        for names in renamed(pupils.values_list("teacher", flat=True)).items():
            old, new = (str(uuid.uuid5(NAMESPACE, f"{round.organisation_id} {name} ")) for name in names)
            for model, field in KEYED.items():
                rows = apps.get_model(model).objects.filter(round=round)
                if not rows.filter(**{field: new}).exists():
                    rows.filter(**{field: old}).update(**{field: new})


class Migration(migrations.Migration):
    dependencies = [("classes", "0002_keep_earlier_defaults"), ("rounds", "0001_initial")]

    operations = [migrations.RunPython(move_keys, migrations.RunPython.noop)]
