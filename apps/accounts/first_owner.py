"""How a new installation gets its first owner: through a link that only its terminal shows."""

from __future__ import annotations

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.accounts.models import User
from apps.accounts.services import found_organisation


def is_unowned() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def first_owner_link() -> str | None:
    return settings.SITE_URL + reverse("first_owner", args=[_token()]) if is_unowned() else None


def opens_setup(token: str) -> bool:
    return constant_time_compare(token, _token()) and is_unowned()


@transaction.atomic
def create_first_owner(*, organisation: str, name: str, email: str, password: str) -> User:
    user = User.objects.for_address(email)
    user.name, user.is_superuser = name, True
    user.set_password(password)
    user.save()
    found_organisation(name=organisation, owner=user)
    return user


def _token() -> str:
    return salted_hmac("placet.first_owner", "", algorithm="sha256").hexdigest()[:32]
