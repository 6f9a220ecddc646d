import re
import socket
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.contrib.auth import get_user
from django.urls import reverse
from django.utils import timezone

from apps.accounts.mail import write_to
from apps.accounts.models import Mail, Membership, User
from tests.support import deliver_all, link_in, sweep_after, words_on


@pytest.fixture
def members(organisation):
    return f"/organisations/{organisation.pk}/members/"


@pytest.fixture
def link(staff, members, mailoutbox):
    staff.post(members, {"email": "Nina@example.org"})
    deliver_all()
    return link_in(mailoutbox[0])


def test_the_mailed_link_signs_in_after_a_click_and_not_on_being_opened(client, link, members):
    client.get(link)
    assert get_user(client).is_anonymous
    client.post(link)
    assert get_user(client).email == "nina@example.org"
    assert client.get(members).status_code == 200


def test_a_used_link_leads_to_asking_for_a_code(client, link):
    client.post(link)
    client.logout()
    assert client.post(link).url.startswith("/accounts/login/code/")
    assert get_user(client).is_anonymous


def test_an_old_link_does_not_sign_in(client, link):
    Mail.objects.update(sent_at=timezone.now() - timedelta(days=31))
    client.post(link)
    assert get_user(client).is_anonymous


def test_an_altered_link_is_unknown(client, link):
    assert client.post(link.replace("/invitations/", "/invitations/9")).status_code == 404


def test_the_link_is_stored_nowhere(link):
    assert link.split(":")[1].strip("/") not in str(list(Mail.objects.values()))


def test_a_mail_whose_task_comes_twice_is_sent_once(link, mailoutbox):
    deliver_all()
    assert len(mailoutbox) == 1


def test_a_mail_that_fails_is_shown_and_tried_again_later(staff, members, settings):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        staff.post(members, {"email": "nina@example.org"})
        deliver_all()
    assert "Mail not sent" in words_on(staff.get(members))
    assert Mail.objects.get().job.due_at > timezone.now()


def test_a_mail_that_waits_for_its_next_try_can_be_sent_at_once(staff, organisation, owner, mailoutbox):
    mail = write_to(membership=Membership.objects.get(user=owner), subject="Hello", body="Hello", path="/")
    with patch("apps.accounts.mail.send_mail", side_effect=ConnectionRefusedError):
        deliver_all()
    page = reverse("staff_mail", args=[organisation.pk])
    assert re.search(r"Next try: \w.*\d:\d\d", words_on(staff.get(page)))
    staff.post(page, {"mail": mail.pk})
    deliver_all()
    assert len(mailoutbox) == 1
    sweep_after(3600)
    deliver_all()
    assert len(mailoutbox) == 1


def test_inviting_an_address_does_not_reveal_whose_it_is(staff, members):
    User.objects.create_user("nina@example.org", name="Nina Secret")
    assert "Secret" not in words_on(staff.post(members, {"email": "nina@example.org"}, follow=True))


def test_the_last_owner_who_has_come_cannot_leave(staff, members, link, owner):
    own = Membership.objects.get(user=owner)
    assert "needs an owner" in words_on(staff.post(f"{members}{own.pk}/remove/"))
    assert Membership.objects.filter(pk=own.pk).exists()


def test_a_removed_member_loses_their_access(client, staff, members, link):
    client.post(link)
    staff.post(f"{members}{Membership.objects.get(user=get_user(client)).pk}/remove/")
    assert client.get(members).status_code == 404


def test_nobody_can_change_their_address_to_receive_the_roles_of_another(staff):
    assert staff.get("/accounts/email/").status_code == 404


def test_the_demo_roles_do_not_exist_outside_the_demo(client, owner, organisation):
    organisation.is_demo = True
    organisation.save()
    assert client.post(f"/demo/{owner.pk}/").status_code == 404
