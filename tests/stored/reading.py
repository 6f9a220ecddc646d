"""Opens the pages of a restored sample, and prints what it finds. It runs in a process of its own."""

import io
import json

from config.management import start_django
from tests.stored.write import OWNER


def read():
    from django.test import Client
    from django_scopes import scopes_disabled
    from PIL import Image

    from apps.accounts.models import User
    from apps.holiday.models import Picture
    from apps.rounds.models import Plan, Round
    from tests.support import words_on

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(email=OWNER))
    with scopes_disabled():
        pages = {
            plan.round.kind: " ".join(
                words_on(client.get(page))
                for page in (plan.get_absolute_url(), f"{plan.round.get_absolute_url()}log/")
            )
            for plan in Plan.objects.filter(status="published")
        }
        pictures = [Image.open(io.BytesIO(picture.jpeg)).size for picture in Picture.objects.all()]
        settings = {plan.round.kind: [plan.round.settings, plan.settings] for plan in Plan.objects.all()}
        undecided = [name for round in Round.objects.all() for name in round.undecided]
    return {"settings": settings, "undecided": undecided, "pages": pages, "pictures": pictures}


if __name__ == "__main__":
    start_django()
    print(json.dumps(read()))
