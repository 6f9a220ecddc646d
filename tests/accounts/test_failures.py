"""What staff read about a mail that was not sent."""

import socket

import pytest
from aiosmtpd.controller import Controller
from django.urls import reverse

from apps.accounts.models import Mail, User
from apps.accounts.services import invite_owner
from apps.rounds.kinds import kind_of
from apps.rounds.models import Role
from apps.rounds.people.services import invite_participants
from tests.support import deliver_all, round_with, words_on
from tests.teaching.department import TABLES


class Refusing:
    replies = {}

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        envelope.mail_from = address
        return self.replies.get("sender", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.replies.get("recipient", "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        return self.replies.get("text", "250 OK")


@pytest.fixture
def port(settings):
    """Where mail goes. Nothing listens there yet."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        settings.EMAIL_HOST, settings.EMAIL_PORT = free.getsockname()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    return settings.EMAIL_PORT


@pytest.fixture
def server(port):
    controller = Controller(Refusing(), hostname="127.0.0.1", port=port)
    controller.start()
    yield controller.handler
    controller.stop()


@pytest.mark.parametrize(
    ("step", "reply", "advice", "is_tried_again"),
    [
        ("recipient", "550 No such user", "refused this address. Check it", False),
        ("recipient", "450 Greylisted", "cannot take it just now", True),
        ("sender", "553 Not your domain", "refused Placet’s sender address", True),
        ("sender", "530 Authenticate first", "user name or password", True),
        ("text", "554 Looks like spam", "did not take it", True),
    ],
)
def test_a_refusal_is_put_plainly_with_the_servers_answer_beside_it(
    step, reply, advice, is_tried_again, server, staff, organisation, owner
):
    server.replies = {step: reply}
    invite_owner(organisation=organisation, email="ada@example.org", by=owner)
    deliver_all()
    for name in ("members", "staff_mail"):
        words = words_on(staff.get(reverse(name, args=[organisation.pk])))
        assert advice in words
        assert f"The server’s answer {reply} " in words
    assert Mail.objects.filter(job__isnull=False).exists() == is_tried_again


def test_only_owners_are_shown_what_the_network_said(port, staff, signed_in, organisation, owner):
    round = round_with(organisation, "teaching", **TABLES)
    invite_participants(round=round, audience=kind_of(round).audience, note="", by=owner)
    deliver_all()
    planner = User.objects.get(email="ada@example.org")
    Role.objects.create(round=round, membership=planner.memberships.get(), name=Role.Name.PLANNER)
    for name in ("outbox", "answers"):
        own, theirs = (words_on(c.get(reverse(name, args=[round.pk]))) for c in (staff, signed_in(planner)))
        assert "The mail server could not be reached." in theirs
        assert ("Connection refused" in own, "Connection refused" in theirs) == (True, False)


def test_an_error_that_was_stored_without_advice_is_shown_as_the_servers_answer(staff, organisation, owner):
    invite_owner(organisation=organisation, email="ada@example.org", by=owner)
    Mail.objects.update(error="timed out")
    words = words_on(staff.get(reverse("members", args=[organisation.pk])))
    assert "tell whoever runs Placet. The server’s answer timed out" in words
