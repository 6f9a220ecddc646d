import gc

import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import translation
from django.utils.translation import trans_real
from django_scopes import scope

from apps.accounts.models import User
from apps.accounts.services import found_organisation
from config.celery import app
from config.management import GC_THRESHOLDS

pytest_plugins = ["tests.write_guard"]


def pytest_configure():
    gc.set_threshold(*GC_THRESHOLDS)  # as in a server


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would be skipped.")
    parser.addoption("--long", action="store_true", help="Run the brute-force tests for minutes.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def long(request):
    """Whether the brute-force tests may take minutes."""
    return request.config.getoption("--long")


@pytest.fixture
def owner(db):
    cache.clear()
    return User.objects.create_user("olga@example.org", "a long password", name="Olga Owner")


@pytest.fixture
def organisation(owner):
    """With its scope active, as it is within a view."""
    organisation = found_organisation(name="Lakeside", owner=owner)
    with scope(organisation=organisation):
        yield organisation


@pytest.fixture
def signed_in():
    """Makes a browser in which this user is signed in."""

    def sign_in(user):
        client = Client()
        client.force_login(user)
        return client

    return sign_in


@pytest.fixture
def staff(signed_in, owner, organisation):
    """The owner's browser."""
    return signed_in(owner)


@pytest.fixture
def woken(django_capture_on_commit_callbacks):
    """Does something, and gives the number of messages that it sent to the workers of a queue."""

    def count(name, action):
        with app.connection() as connection, connection.SimpleQueue(name) as queue:
            queue.clear()
            with django_capture_on_commit_callbacks(execute=True):
                action()
            return queue.qsize()

    return count


@pytest.fixture
def no_mail_server(settings):
    """Mail is printed, as it is by default. Call it to set a server, whose mail arrives in `mailoutbox`."""
    delivering, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "apps.accounts.terminal.EmailBackend"
    return lambda: setattr(settings, "EMAIL_BACKEND", delivering)


@pytest.fixture
def marked_languages(monkeypatch):
    """Whatever the catalogues hold, each sentence shows the language in which it was asked for."""
    monkeypatch.setattr(
        trans_real.DjangoTranslation,
        "gettext",
        lambda self, text: f"<{self.language()}>{text}" if " " in text else text,
    )
    yield
    translation.deactivate()
