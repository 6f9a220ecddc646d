"""Walks every route in every role. A route that is not listed here fails, until somebody says whose it is."""

import re

import pytest
from django.conf import settings
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver
from django_scopes import scope

from apps.accounts.models import User
from apps.accounts.services import add_member, found_organisation
from apps.api import urls
from tests.api.clients import ROOT, Api, api_of, furnish, template_of, values_for
from tests.api.examples import EXAMPLES

PUBLIC = {"index", "docs", "schema", "unknown"}
OPEN_TO = {
    "members": "GET token organisation rounds round participants",
    "the participant": """
        GET wishes result distribution draft options children places bill,
        POST children places draft,
        PATCH wishes child,
        DELETE child
    """,
    "staff": """
        GET settings check log tables table row import export runs run plans plan plan_rows findings download
            explanation suggestions comparison edits pins exceptions publications bookings outbox planners
            claims questions studies study scenarios season bills erased_bills
            loads ledger collisions publication_rows,
        POST sample remedies tables table imports apply_import runs stop again plans upload_plan copy_plan
            edits undo redo trials keep submit pins send_outbox invitations reminders
            confirm_claim decline_claim questions studies stop_study payments cancellations loads,
        PUT email,
        PATCH round settings row import plan season bill language,
        DELETE row import plan pins exception payment mail loads
    """,
    "owners": """
        GET members,
        POST owners rounds copy_round send_back approve publish planners,
        PATCH organisation,
        DELETE member round planner
    """,
}
WHOSE = {
    (method.lower(), name): who
    for who, text in OPEN_TO.items()
    for method, *names in map(str.split, text.split(","))
    for name in names
}


def routes(patterns=urls.urlpatterns, prefix=ROOT[1:]):
    """Each method of each route, with the route's name."""
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        elif each.name not in PUBLIC:
            view = each.callback.view_class
            for method in (m for m in view.http_method_names if m != "options" and hasattr(view, m)):
                yield method, each.name.partition(".")[0], template_of(prefix + str(each.pattern))


def test_every_route_is_known_here():
    assert {(method, name) for method, name, _template in routes()} == set(WHOSE)


def addresses(kind, known):
    others = tuple(f"{ROOT}{other}/" for other in settings.KINDS if other != kind)
    for method, name, template in routes():
        if not template.startswith(others):
            yield WHOSE[method, name], method, template.format(**values_for(template, kind, known))


def attempt(api, method, address):
    """The reply, and whether the request wrote anything. That is taken back."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        reply = api.send(method, address, content_type="application/json", data="")
        transaction.set_rollback(True)
    noted = 'UPDATE "api_token"', 'UPDATE "accounts_membership" SET "joined_at"'
    sql = [query["sql"] for query in queries if not query["sql"].startswith(noted)]
    return reply, any(re.match("INSERT|UPDATE|DELETE", each) for each in sql)


def outsider_of(user):
    """The owner of another organisation, with a token for that one."""
    other = found_organisation(name="Other", owner=user)
    with scope(organisation=other):
        return api_of(other.memberships.get())


@pytest.mark.parametrize("kind", settings.KINDS)
def test_each_role_reaches_its_own_routes_and_no_others(api, member, owner, organisation, kind):
    known = furnish(api, kind)
    clients = {
        "owner": api,
        "planner": member("pia@example.org"),
        "participant": member(EXAMPLES[kind].participant),
        "reader": member(owner.email, read_only=True),
        "stranger": Api(),
        "member without a role": api_of(add_member(organisation=organisation, email="nobody@example.org")),
        "outsider": outsider_of(User.objects.create_superuser("other@example.org")),
        "the owner, elsewhere": outsider_of(owner),
    }
    wrong = []
    for who, method, address in addresses(kind, known):
        for role, client in clients.items():
            reply, wrote = attempt(client, method, address)
            expected = refusal_for(role, who, method, address)
            if expected is None:
                sound = reply.status_code in ((200,) if method == "get" else (200, 201, 202, 204, 400, 409))
            else:
                sound = reply.status_code == expected and not wrote
            foreign = role in ("outsider", "the owner, elsewhere", "stranger")
            if not sound or (foreign and re.search(b"Autumn|Lakeside|pia@", reply.content)):
                wrong.append((role, method, address, reply.status_code))
    assert wrong == []


def refusal_for(role, who, method, address):
    """None where the role is let in."""
    in_round, of_lakeside = re.search(r"/rounds/\d+/", address), re.search(r"/(rounds|members)/\d+/", address)
    refusals = {
        "owner": None,
        "planner": 403 if who == "owners" else None,
        "participant": 403 if who in ("owners", "staff") else None,
        "reader": None if method == "get" else 403,
        "stranger": 401,
        "member without a role": 404 if in_round else 403 if who == "owners" else None,
        "outsider": 404 if of_lakeside else None,
        "the owner, elsewhere": 404 if of_lakeside else None,
    }
    return refusals[role]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_participant_reaches_nothing_of_another_participant(api, member, kind):
    known, participant = furnish(api, kind), member(EXAMPLES[kind].participant)
    theirs = [
        each for each in addresses(kind, known | {"subject": known["another"]}) if known["another"] in each[2]
    ]
    assert len(theirs) >= 3
    assert {attempt(participant, method, address)[0].status_code for _who, method, address in theirs} == {404}
    listed = participant.list(f"{kind}/rounds/{known['round_id']}/participants/")
    assert [each["subject"] for each in listed] == [known["subject"]]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_nothing_is_reached_through_the_address_of_another_round(api, kind):
    known, empty = furnish(api, kind), api.post(f"{kind}/rounds/", name="Empty")
    bodies = (
        {"version": 0},
        {"name": "New"},
        {"rows": []},
        {"email": None},
        {"reduced": True},
        {"language": None},
        {"seen": "0", "accepts": True},
        {},
    )
    for method, _name, template in routes():
        if template.startswith(f"{ROOT}{kind}/") and re.search(r"{round_id}.*{(?!filename)", template):
            address = template.format(**values_for(template, kind, known | {"round_id": empty["id"]}))
            statuses = {api.send(method, address, None if method == "get" else b).status_code for b in bodies}
            assert statuses <= {400, 404}, (method, address)
            assert 404 in statuses or address.endswith(("/edits/", "/places/", "/payments/")), (
                method,
                address,
            )


def test_a_round_is_not_found_under_another_kind(api, round):
    assert api.send("get", round.replace("/holiday/", "/classes/")).status_code == 404


def test_a_browsers_session_counts_for_nothing(staff):
    assert staff.get(ROOT + "rounds/").status_code == 401
