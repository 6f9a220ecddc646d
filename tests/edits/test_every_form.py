"""Walks every page and every write route, so that a new form or route cannot go without these guarantees."""

import re
from importlib import import_module
from pathlib import Path

import pytest
from django import forms
from django.conf import settings
from django.core.cache import cache
from django.db import connection, transaction
from django.test.signals import template_rendered
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from django_scopes import scope

from apps.edits.forms import EditForm
from apps.rounds.models import Phase, Round
from tests.access.pages import OPEN_TO
from tests.access.test_every_page import kind_of_page
from tests.access.world import World, routes
from tests.pages import forms_on

EDIT_NOTHING = [
    "FirstOwnerForm",
    "InviteForm",
    "TeamInviteForm",
    "LeaveForm",
    "NewOrganisationForm",
    "TokenForm",
    "_Description",
    "NewRoundForm",
    "RunForm",
    "QuestionsForm",
    "_TableForm",
    "UploadForm",
    "PasteForm",
    "AddForm",
    "AmountForm",
    "CompareForm",
    "PlanUploadForm",
    "_Identity",
    "AddressForm",
    "GuardianForm",
    "CodeForm",
    "PaperForm",
    "MergeForm",
    "UniteForm",
    "FriendForm",
    "MoveForm",
    "FilterForm",
    "CancelForm",
    "LetterForm",
    "PaymentForm",
    "LinkForm",
    "EraseForm",
    "StudyForm",
    "WindowForm",
    "LoadReplyForm",
    "RenameAreaForm",
]
"""They add something or set something off, and show no stored value that they could write back."""
WRITE = re.compile(r'(?:INSERT INTO|UPDATE|DELETE FROM) "(?!edits_receipt)')


def descendants(base):
    return {each for child in base.__subclasses__() for each in (child, *descendants(child))}


def test_a_form_merges_its_fields_unless_it_is_known_to_edit_nothing():
    for file in Path(settings.BASE_DIR, "apps").rglob("*forms*.py"):
        import_module(".".join(file.relative_to(settings.BASE_DIR).with_suffix("").parts))
    import_module(settings.ROOT_URLCONF)
    own = (each for each in descendants(forms.BaseForm) if each.__module__.startswith("apps."))
    assert {each.__name__ for each in own if not issubclass(each, EditForm)} == set(EDIT_NOTHING)


def test_every_form_in_a_template_has_a_key():
    for file in Path(settings.BASE_DIR, "templates").rglob("*.html"):
        for form in re.findall(r'<form[^>]*method="post".*?</form>', file.read_text(), re.DOTALL):
            assert "{% csrf_token %}" in form, file


def test_no_browser_fills_old_values_into_a_page_that_it_fetches_again_on_going_back():
    """They would count as the user's changes, and under a new key."""
    for file in Path(settings.BASE_DIR, "templates").rglob("*.html"):
        signs_in = {"account", "allauth", "mfa"} & set(file.parts) or file.stem in (
            "join",
            "code",
            "first_owner",
        )
        for form in () if signs_in else re.findall(r'<form[^>]*method="post"[^>]*>', file.read_text()):
            assert 'autocomplete="off"' in form, file


def pages_of(world, kind, client):
    """The pages that all kinds share are walked in the first."""
    for name, parameters in routes():
        is_due = kind_of_page(name) == kind or (kind == settings.KINDS[0] and not kind_of_page(name))
        if is_due and "owner" in OPEN_TO.get(name, ()):
            edit_forms = []

            def note(context, found=edit_forms, **_signal):
                found += (each for each in context.flatten().values() if EditForm in type(each).__mro__)

            template_rendered.connect(note)
            page = client.get(world.address(name, parameters))
            template_rendered.disconnect(note)
            if page.status_code == 200 and page["Content-Type"].startswith("text/html"):
                yield name, page, edit_forms


def faults_of_sending_twice(form):
    button = dict([each for each in form.buttons if each[0]][:1])
    cache.clear()
    with transaction.atomic():
        first = form.send(button)
        connection.queries_log.clear()
        with CaptureQueriesContext(connection) as queries:
            second = form.send(button)
        transaction.set_rollback(True)
    if first.status_code >= 400:
        return
    if any(WRITE.match(query["sql"]) for query in queries):
        yield "writes again"
    if (second.status_code, second.headers, second.content) != (
        first.status_code,
        first.headers,
        first.content,
    ):
        yield "answers a repeat otherwise"


def faults_of_editing(page, edit_forms):
    for each in edit_forms:
        carrying = [form for form in forms_on(page) if each.add_prefix("shown") in form.values]
        if not carrying and any(f'name="{field.html_name}"' in page.text for field in each):
            yield f"does not send back what its {type(each).__name__} showed"
        for form in carrying if each.about else ():
            found = resolve(form.address.partition("?")[0])
            if "round_id" in found.kwargs and not hasattr(found.func, "lock"):
                yield "reads its values before it has the lock"


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_form_is_sent_once_and_carries_what_it_showed(kind, owner, signed_in):
    world, faults, sent = World(owner, kind), set(), 0
    for name, page, edit_forms in pages_of(world, kind, signed_in(owner)):
        faults |= {f"{name} {fault}" for fault in faults_of_editing(page, edit_forms)}
        for form in forms_on(page):
            sent += 1
            faults |= {f"{name} {fault}" for fault in faults_of_sending_twice(form)}
    assert (faults, sent >= 3) == (set(), True)


@pytest.mark.parametrize("kind", settings.KINDS)
def test_an_archived_round_offers_no_form_that_it_would_refuse(kind, owner, signed_in):
    world, offered = World(owner, kind), set()
    with scope(organisation=world.round.organisation):
        Round.objects.filter(pk=world.round.pk).update(phase=Phase.ARCHIVED)
    for name, page, _edit_forms in pages_of(world, kind, signed_in(owner)):
        if page.wsgi_request.path.startswith(world.round.get_absolute_url()):
            assert "This round is archived." in page.text or "<html" not in page.text, name
            offered |= {name for form in forms_on(page) if not form.disabled}
    assert offered <= {
        "details",
        "delete_round",
        "anonymise_round",
        "planners",
        "holiday:my_data",
        "holiday:providers",
    }
