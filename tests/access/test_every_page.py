"""Opens and posts to every page in every role. `pages.py` says who may."""

import re
from collections import defaultdict

import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.access.pages import BY_LINK, EVERYBODY, NAMES_PEOPLE, OPEN_TO
from tests.access.world import World, routes
from tests.support import words_on

INLINE = re.compile(
    r"<style|<script(?![^>]*(?:\ssrc=|application/json))|<[^>]*\s(?:style|on\w+|hx-on[\w:-]*)="
)
WRITE = re.compile(
    r'(?:INSERT INTO|UPDATE|DELETE FROM) "(?!django_session|accounts_membership" SET "joined_at)'
)
STAFF = {"planner", "owner"}
IN_THE_ROUND = {"neighbour", "participant", "reviewer", "planner", "owner"}


def is_page(name):
    """The API takes tokens, and has a walk of its own."""
    return name in OPEN_TO or not name.startswith("api:")


def kind_of_page(name):
    namespace = name.partition(":")[0].removesuffix("_public") if ":" in name else ""
    return namespace if namespace in settings.KINDS else None


def visit(session, method, address):
    """The reply, and whether anything was written. Each visit finds the same world."""
    client = Client(raise_request_exception=False)
    client.cookies[settings.SESSION_COOKIE_NAME] = session
    cache.clear()
    connection.queries_log.clear()
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        reply = getattr(client, method)(address)
        wrote = any(WRITE.match(query["sql"]) for query in queries)
        transaction.set_rollback(True)
    return reply, wrote


def is_refusal(reply):
    return reply.status_code in (403, 404) or reply.get("Location", "").startswith("/accounts/login/?next=")


def faults_of_reply(reply):
    if reply.status_code >= 500:
        yield f"fails with {reply.exc_info[1]!r}" if reply.exc_info else "fails"
    if "Content-Security-Policy" not in reply:
        yield "has no content security policy"
    if reply.get("Content-Type", "").startswith("text/html") and "attachment" not in reply.get(
        "Content-Disposition", ""
    ):
        if found := INLINE.search(reply.text):
            yield f"has what the policy forbids: {found[0]}"
        if (
            "<html" in reply.text
            and reverse("switch_language") not in reply.text
            and "swagger" not in reply.text
        ):
            yield "has no switch for the language"


def faults_of_page(name, address, role, session, world):
    visits = [visit(session, method, address) for method in ("get", "post")]
    hidden = [] if name in NAMES_PEOPLE or role in STAFF else world.addresses_hidden_from(role)
    if role not in IN_THE_ROUND and name not in BY_LINK:
        hidden.append(world.round.name)
    replies = [reply for reply, _wrote in visits if reply.status_code != 405]
    for reply in replies:
        yield from faults_of_reply(reply)
        if not reply.streaming and any(word.encode() in reply.content for word in hidden):
            yield "tells too much"
    if role in OPEN_TO[name]:
        if all(map(is_refusal, replies)):
            yield "is closed"
    elif not all(map(is_refusal, replies)) or any(wrote for _reply, wrote in visits):
        yield "is open"
    elif role == "outsider" and {reply.status_code for reply in replies} != {404}:
        yield "shows that it exists"


def test_the_walk_knows_every_page_and_no_other():
    assert {name for name, _parameters in routes() if is_page(name)} == OPEN_TO.keys()


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_page_is_open_to_those_whom_it_is_for_and_to_nobody_else(kind, owner, signed_in):
    """The pages that all kinds share have the same guards in each, so one kind tries them in every role."""
    world = World(owner, kind)
    sessions = {
        role: signed_in(user).session.session_key if user else "" for role, user in world.users.items()
    }
    faults = defaultdict(list)
    for name, parameters in routes():
        if name not in OPEN_TO or kind_of_page(name) not in (kind, None):
            continue
        in_full = kind_of_page(name) or kind == settings.KINDS[0]
        roles = EVERYBODY if in_full else {"participant", "owner"} if "round_id" in parameters else ()
        for role in roles:
            for fault in faults_of_page(name, world.address(name, parameters), role, sessions[role], world):
                faults[f"{name} {fault}"].append(role)
    assert not faults, "\n".join(f"{fault}: {sorted(set(roles))}" for fault, roles in faults.items())


def test_a_wrong_link_opens_nothing(owner, signed_in):
    World(owner, "holiday")
    client = signed_in(owner)
    assert {client.get(reverse(name, args=["wrong"])).status_code for name in BY_LINK} == {404}


@pytest.mark.parametrize("kind", settings.KINDS)
def test_no_page_fails_once_the_round_is_anonymised(kind, owner, signed_in):
    world, staff = World(owner, kind), signed_in(owner)
    assert "was anonymised" in words_on(
        staff.post(f"{world.round.get_absolute_url()}anonymise/", follow=True)
    )
    names = [
        name
        for name, parameters in routes()
        if "round_id" in parameters and is_page(name) and kind_of_page(name) in (kind, None)
        if visit(staff.session.session_key, "get", world.address(name, parameters))[0].status_code >= 500
    ]
    assert names == []
