"""Proves an address by a mailed code, and makes its account only then.

The code is sent at once and kept nowhere but as a hash in the visitor's session. Known and unknown
addresses are treated alike, so the pages do not tell who has an account.
"""

from __future__ import annotations

import secrets
import time

from allauth.account.adapter import get_adapter
from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext

from apps.accounts.limits import limit
from apps.accounts.mail import sending_at_once
from apps.accounts.models import User
from apps.addresses import for_transport
from apps.ui.refusals import Refused

_PENDING = "placet.sign_up"


def send_code(*, request: HttpRequest, email: str, purpose: str) -> None:
    """`purpose` is the name of what they sign up for."""
    email = email.strip().lower()
    limit(request, "sign_up", key=email)
    code, salt = get_adapter().generate_login_code(), secrets.token_hex(16)
    lifetime = settings.ACCOUNT_LOGIN_BY_CODE_TIMEOUT
    subject = " ".join(gettext("Your code for “{purpose}”").format(purpose=purpose).split())
    advice = gettext("It works for {minutes} minutes. If you did not ask for it, ignore this mail.")
    body = "\n\n".join((gettext("Enter this code to go on:"), code, advice.format(minutes=lifetime // 60)))
    with sending_at_once():
        send_mail(subject, body, None, [for_transport(email)])
    pending = {"email": email, "salt": salt, "hash": _hash(salt, code), "until": time.time() + lifetime}
    request.session[_PENDING] = pending


def pending_address(request: HttpRequest) -> str:
    """Where the visitor's latest code went."""
    return str(request.session.get(_PENDING, {}).get("email", ""))


def check_code(*, request: HttpRequest, code: str) -> User:
    """The account of the address that the code proves. The caller signs it in."""
    pending = request.session.get(_PENDING)
    if not pending or time.time() > pending["until"]:
        raise Refused(gettext("This code is too old. Please ask for a new one."))
    limit(request, "sign_up_guess", key=pending["salt"])
    if not constant_time_compare(_hash(pending["salt"], code), pending["hash"]):
        raise Refused(gettext("That is not the code in our latest mail. Please check it."))
    del request.session[_PENDING]
    email = pending["email"]
    return User.objects.for_address(email)


def _hash(salt: str, code: str) -> str:
    return salted_hmac(salt, "".join(filter(str.isalnum, code)).upper(), algorithm="sha256").hexdigest()
