"""An account lasts only while it is of use to somebody."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from datetime import timedelta

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import models
from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.scopes import across_organisations

GRACE = timedelta(days=30)
"""For somebody who has proved their address and not yet joined anything, or has lost their last role."""


@across_organisations()
def forget_users(ids: Collection[int]) -> None:
    """Deletes those of them who belong nowhere, and whom no round's history names."""
    users = _unattached().filter(pk__in=ids)
    if gone := dict(users.values_list("pk", "email")):
        users.delete()
        _clear_sessions(set(map(str, gone)), set(gone.values()))


def forget_addresses(addresses: Iterable[str]) -> None:
    """The same by address. An address without an account may still stand in an unfinished sign-in."""
    wanted = {address.lower() for address in addresses if address}
    forget_users(list(User.objects.filter(email__in=wanted).values_list("pk", flat=True)))
    if unknown := wanted - set(User.objects.filter(email__in=wanted).values_list("email", flat=True)):
        _clear_sessions(set(), unknown)


@across_organisations()
def sweep_accounts() -> None:
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    idle = _unattached().filter(created_at__lt=now - GRACE).exclude(last_login__gt=now - GRACE)
    forget_users(list(idle.values_list("pk", flat=True)))


@across_organisations()
def departed_users() -> list[int]:
    """Those who have signed in at some time, and now belong nowhere."""
    return list(_unattached().exclude(last_login=None).values_list("pk", flat=True))


def authorships() -> list[tuple[type[models.Model], str]]:
    """Each model and field that says who did something."""
    return [
        (relation.field.model, relation.field.name)
        for relation in User._meta.get_fields(include_hidden=True)
        if isinstance(relation, models.ManyToOneRel) and relation.on_delete is models.SET_NULL
    ]


def _clear_sessions(user_ids: set[str], addresses: set[str]) -> None:
    """Ends these users' sessions. The others lose only what they note about the addresses."""
    for session in list(Session.objects.all()):
        content = session.get_decoded()
        rest = {key: value for key, value in content.items() if addresses.isdisjoint(_texts_in(value))}
        if content.get(SESSION_KEY) in user_ids:
            session.delete()
        elif rest != content:
            Session.objects.filter(pk=session.pk).update(session_data=Session.objects.encode(rest))


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value.lower()
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(part)


def _unattached() -> models.QuerySet[User]:
    users = User.objects.filter(is_superuser=False, memberships=None)
    for model, field in authorships():
        users = users.exclude(models.Exists(model._base_manager.filter(**{field: models.OuterRef("pk")})))
    return users
