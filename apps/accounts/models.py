from __future__ import annotations

import secrets
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy
from django_scopes import ScopedManager

from apps.addresses import normalised
from apps.jobs.models import Job


def languages() -> list[tuple[str, str]]:
    """A function, so that a further language needs no migration."""
    return list(settings.LANGUAGES)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> User:
        return self.get(email__iexact=username)

    def for_address(self, email: str) -> User:
        """The account of an address, which is made if need be."""
        return self.filter(email__iexact=normalised(email.strip())).first() or self.create_user(email)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> User:
        """Without a password, the user signs in by mail."""
        user = self.model(email=normalised(email.strip()).lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> User:
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser, PermissionsMixin):
    """A superuser may found organisations, but sees only those that they are a member of."""

    email = models.EmailField(gettext_lazy("email"), unique=True)
    name = models.CharField(gettext_lazy("name"), max_length=200, blank=True)
    language = models.CharField(gettext_lazy("language"), max_length=20, choices=languages, blank=True)
    """Empty until they first come, or a guardian invites them."""
    chose_language = models.BooleanField(default=False)
    """They set it themselves, so it comes before what staff set for them."""
    is_active = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=timezone.now)

    USERNAME_FIELD = EMAIL_FIELD = "email"

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="user_email_in_any_case")]

    def __str__(self) -> str:
        return self.name or self.email


class Organisation(models.Model):
    """The tenant. Whatever belongs to one can be queried only within `scope(organisation=…)`."""

    name = models.CharField(gettext_lazy("name"), max_length=200)
    language = models.CharField(gettext_lazy("language"), max_length=20, choices=languages, default="en-gb")
    """Of mail to people who have none of their own yet."""
    retention_months = models.PositiveSmallIntegerField(null=True, blank=True)
    """How long a round keeps its personal data after the last thing that happened in it."""
    is_demo = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Logo(models.Model):
    """Anybody who has its address may see it, as on a public catalogue."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, related_name="logo")
    token = models.CharField(max_length=64, default=secrets.token_urlsafe, unique=True)
    png = models.BinaryField()

    def __str__(self) -> str:
        return str(self.organisation)

    def get_absolute_url(self) -> str:
        return reverse("logo", args=[self.token])


class Membership(models.Model):
    """Owners may do everything in their organisation. Other members get a role in each round."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    is_owner = models.BooleanField(default=False)
    joined_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "user"], name="one_membership_each")]

    def __str__(self) -> str:
        """Anyone can be invited, so an organisation learns a person's name only once they have come."""
        return str(self.user) if self.joined_at else self.user.email


class Mail(models.Model):
    """A mail to a member, with a link that signs them in once and leads to `path`, if it has one.

    The link is made as the mail is sent, so that nobody else can read it here.
    """

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    subject = models.CharField(max_length=300)
    body = models.TextField()
    """With `subject`, what was sent. Until then it is a preview."""
    wording = models.JSONField(null=True, blank=True)
    """The subject and the body as `Text`s, which are put into words as the mail is sent."""
    language = models.CharField(max_length=20, default="en-gb")
    path = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    """The job that sends it. There is none while it is held, nor once it is sent, printed or given up."""
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)
    """When a mail server took it."""
    printed_at = models.DateTimeField(null=True, blank=True)
    """When it was printed for want of a mail server. It is cleared when the mail is released again."""
    used_at = models.DateTimeField(null=True, blank=True)
    """When its link was used or revoked."""

    objects: ClassVar[models.Manager[Mail]] = ScopedManager(organisation="membership__organisation")

    def __str__(self) -> str:
        return self.subject
