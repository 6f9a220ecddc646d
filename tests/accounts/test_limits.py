import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from apps.accounts.models import User
from config.cache import SharedCache
from tests.accounts.authenticator import is_signed_in, mailed_code
from tests.support import round_with, words_on

ASK, CONFIRM = "/accounts/login/code/", "/accounts/login/code/confirm/"
SCHOOL = "192.0.2.7"


def test_two_hundred_parents_behind_one_address_all_get_in(owner, mailoutbox):
    parents = User.objects.bulk_create(User(email=f"parent{number}@example.org") for number in range(200))
    for _impatient in range(50):
        Client(REMOTE_ADDR=SCHOOL).post(ASK, {"email": owner.email})
    for parent in parents:
        client = Client(REMOTE_ADDR=SCHOOL)
        client.post(ASK, {"email": parent.email})
        assert client.post(CONFIRM, {"code": mailed_code(mailoutbox[-1])}).url == "/"
    assert User.objects.filter(last_login__isnull=False).count() == 200


def test_a_mailbox_gets_three_codes_a_minute_wherever_they_are_asked_for(owner, mailoutbox):
    for number in range(5):
        Client(REMOTE_ADDR=f"192.0.2.{number}").post(ASK, {"email": owner.email})
    assert len(mailoutbox) == 3


def test_a_code_is_void_after_three_wrong_tries(client, owner, mailoutbox):
    client.post(ASK, {"email": owner.email})
    for code in ("WRONG1", "WRONG2", "WRONG3", mailed_code(mailoutbox[0])):
        client.post(CONFIRM, {"code": code})
    assert not is_signed_in(client)


def test_five_wrong_passwords_bar_the_password_and_not_the_mailed_code(client, owner, mailoutbox):
    for number in range(5):
        Client(REMOTE_ADDR=f"192.0.2.{number}").post(
            "/accounts/login/", {"login": owner.email, "password": "no"}
        )
    refused = client.post("/accounts/login/", {"login": owner.email, "password": "a long password"})
    assert "too many tries" in words_on(refused)
    client.post(ASK, {"email": owner.email})
    client.post(CONFIRM, {"code": mailed_code(mailoutbox[0])})
    assert is_signed_in(client)


@pytest.mark.parametrize(
    ("proxies", "forwarded", "statuses"),
    [
        (1, ["192.0.2.1", "192.0.2.2", "192.0.2.1"], [200, 200, 429]),
        (1, ["198.51.100.1, 192.0.2.1", "198.51.100.2, 192.0.2.1"], [200, 429]),
        (2, ["192.0.2.1, 203.0.113.1", "192.0.2.2, 203.0.113.1"], [200, 200]),
        (0, ["192.0.2.1", "192.0.2.2"], [200, 429]),
    ],
)
def test_visitors_are_told_apart_by_what_the_proxies_say_and_not_by_what_they_claim(
    client, owner, settings, proxies, forwarded, statuses
):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT, settings.ACCOUNT_RATE_LIMITS = proxies, {"login": "1/m/ip"}
    replies = [client.post("/accounts/login/", headers={"X-Forwarded-For": each}) for each in forwarded]
    assert [reply.status_code for reply in replies] == statuses
    assert ("too many tries" in words_on(replies[-1])) == (statuses[-1] == 429)


def test_uploads_are_counted_together_on_all_pages_and_other_forms_are_not(staff, organisation, settings):
    settings.ACCOUNT_RATE_LIMITS = {"upload": "2/m/user"}
    url = round_with(organisation, "holiday").get_absolute_url()
    replies = [
        staff.post(url + page, {"uploads": SimpleUploadedFile("children.csv", b"id\n")})
        for page in ("imports/", "tables/children/import/", "plans/upload/")
    ]
    assert [reply.status_code == 429 for reply in replies] == [False, False, True]
    assert staff.post(f"{url}details/", {"name": "Spring", "time_zone": "UTC"}).status_code == 302


TRYING = """
import django; django.setup()
from allauth.core import ratelimit
from django.test import RequestFactory
print("ready", flush=True); input()
print(sum(ratelimit.consume(RequestFactory().post("/"), action="sign_up_guess", key=KEY) for _ in range(20)))
"""


def test_processes_count_together(settings, tmp_path, monkeypatch):
    """In Redis if the tests were given one, and otherwise in the data directory."""
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "config.settings")
    monkeypatch.setenv("PLACET_DATA_DIR", str(tmp_path))
    command = [sys.executable, "-c", TRYING.replace("KEY", repr(f"{tmp_path}{settings.SECRET_KEY}"))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": settings.BASE_DIR}
    with subprocess.Popen(command, **pipes) as first, subprocess.Popen(command, **pipes) as second:
        for process in (first, second):
            process.stdout.readline()
        for process in (first, second):
            print(file=process.stdin, flush=True)
        assert int(first.stdout.read()) + int(second.stdout.read()) == 5


def test_a_count_outlasts_a_flood_of_others_and_what_has_expired_is_removed(tmp_path, monkeypatch):
    cache = SharedCache(str(tmp_path), {})
    cache.set_many({f"kept-{number}": number for number in range(400)})
    cache.set("over", 1, timeout=-1)
    monkeypatch.setattr(SharedCache, "_tidied_at", 0)
    cache.set("kept-0", 0)
    assert (
        len(list(tmp_path.glob("*.djcache"))) == len(cache.get_many(f"kept-{n}" for n in range(400))) == 400
    )
