"""Browsers send `müller.example` as `xn--mller-kva.example`, and accounts were stored in either spelling."""

from contextlib import suppress
from typing import Any

import idna
from django.db import migrations


def respell(apps: Any, schema_editor: object) -> None:
    users = apps.get_model("accounts", "User").objects
    for user in list(users.filter(email__contains="xn--")):
        with suppress(idna.IDNAError):
            mailbox, _at, domain = user.email.rpartition("@")
            address = f"{mailbox}@{idna.decode(domain)}"
            if not users.filter(email=address).exists():
                users.filter(pk=user.pk).update(email=address)
                apps.get_model("account", "EmailAddress").objects.filter(user=user).update(email=address)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_printed_mail"), ("account", "0001_initial")]

    operations = [migrations.RunPython(respell, migrations.RunPython.noop)]
