"""Guardians are matched to accounts by address, so their domains are spelt as the accounts' are."""

from contextlib import suppress
from typing import Any

import idna
from django.db import migrations


def respell(apps: Any, schema_editor: object) -> None:
    guardians, children = (apps.get_model("holiday", name).objects for name in ("Guardian", "Child"))
    for round, email in set(guardians.filter(email__contains="xn--").values_list("round", "email")):
        with suppress(idna.IDNAError):
            mailbox, _at, domain = email.rpartition("@")
            address = f"{mailbox}@{idna.decode(domain)}"
            if not guardians.filter(round=round, email=address).exists():
                guardians.filter(round=round, email=email).update(email=address)
                children.filter(round=round, guardian_email__iexact=email).update(guardian_email=address)


class Migration(migrations.Migration):
    dependencies = [("holiday", "0002_question_versions")]

    operations = [migrations.RunPython(respell, migrations.RunPython.noop)]
