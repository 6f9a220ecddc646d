"""Reads all that a marked round gives to each role: pages, API routes, files and mail.

It only gathers. `test_readers.py` judges what was found.
"""

import html
import io
import re
import zipfile
from collections import Counter, deque
from dataclasses import dataclass, field, replace
from urllib.parse import unquote, urljoin, urlsplit

from django.conf import settings
from django.core import mail
from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.urls import Resolver404, resolve
from django_scopes import scope, scopes_disabled
from pypdf import PdfReader

from apps.accounts.models import Logo
from apps.api.models import Token
from apps.api.tokens import make_token
from apps.classes.models import Pupil
from apps.classes.setup.selectors import Aim, School
from apps.classes.setup.services import choose_columns
from apps.holiday import models as holiday
from apps.holiday.bookings.organising import write_to_families
from apps.holiday.families.replies import record_replies
from apps.holiday.payments.services import send_reminders
from apps.rounds.models import Booking, Notice, Phase, Round
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.store import Store
from apps.sheets.readers import OWN, PARTICIPANTS
from apps.sheets.values.cells import Category, Words
from apps.teaching.models import Claim
from tests.access.pages import OPEN_TO
from tests.access.test_every_page import is_page, is_refusal, kind_of_page
from tests.access.world import World, routes
from tests.api import test_access as api
from tests.privacy.marked import FURTHER_COLUMN, Mark, MarkedRound
from tests.support import deliver_all, link_in

LINK = re.compile(r'(?:href|hx-get|src)="([^"#]+)')
EVERY_ROW = None


@dataclass(frozen=True)
class Viewer:
    """Somebody who reads, and which of a declaration's readers they are."""

    name: str
    is_staff: bool = False
    reads: dict = field(default_factory=dict)
    """By `Reader.key`: the subjects and rows for which they are that reader, or `EVERY_ROW`."""

    def holding(self, link):
        """Whoever has a link reads what it was made for, besides what they read anyway."""
        both = {key: rows and rows | self.reads.get(key, set()) for key, rows in link.reads.items()}
        return replace(self, reads=self.reads | both)


class FullyMarkedRound(MarkedRound):
    """The words in columns that are not personal are marked too, so that their declarations are tried."""

    def __init__(self, organisation, owner, kind):
        self.impersonal = []
        super().__init__(organisation, owner, kind)
        self.marks += self.impersonal

    def _mark_rows(self, table, rows):
        super()._mark_rows(table, rows)
        for column in table.columns if table.has_ids else ():
            is_free = type(column.cell) in (Words, Category) and not getattr(column.cell, "vocabulary", "")
            if is_free and not column.personal:
                word = f"zx{table.name}0{column.name}0".replace("_", "")
                self.impersonal.append(Mark(word, table.name, column.name))
                for row in rows:
                    row[column.name] = f"{word}{row[column.name]}"


class MarkedWorld(World):
    def _build(self, organisation, owner, kind):
        self.marked = marked = FullyMarkedRound(organisation, owner, kind)
        self.round, self.store = marked.round, Store(marked.round)
        first, second = _best_known(marked)
        planner = self._add_users(owner, first, second)
        row = self.store.query(self.store.kind.subjects).first()
        invitation = next(each for each in mail.outbox if each.to == [first.email])
        self.values = {
            "organisation_id": organisation.pk,
            "round_id": self.round.pk,
            "kind": kind,
            "membership_id": planner.pk,
            "member_id": planner.pk,
            "user_id": owner.pk,
            "token_id": Token.objects.create(membership=planner, digest="-").pk,
            "subject": first.subject,
            "name": self.store.kind.subjects,
            "table": self.store.kind.subjects,
            "pk": row.pk,
            "key": row.key,
            "row_id": row.code,
            "extension": "csv",
            "plan_id": marked.plan.pk,
            "other_id": marked.plan.pk,
            "section": OpenPlan(marked.plan, self.store).sections[-1].key,
            "filename": "plan.csv",
            "number": 1,
            "mail_id": Notice.objects.filter(round=self.round).first().pk,
            "run_id": marked.run.pk,
            "waiver_id": 1,
            **self._of_plan(marked.plan),
            "exception_id": 1,
            "import_id": marked.upload.pk,
            "token": "unknown",
            "uidb36": "0",
            ("logo", "token"): Logo.objects.create(organisation=self.round.organisation, png=b"").token,
            ("invitation", "token"): re.search(r"/invitations/(.+)/", link_in(invitation))[1],
        }
        self.values |= getattr(self, f"_of_{kind}", lambda run: {})(marked.run)
        self.by_address = {
            email: Viewer(f"participant {number}", reads={OWN: {each.subject}, PARTICIPANTS: EVERY_ROW})
            for number, each in enumerate(marked.participants)
            for email in (each.email, *each.other_emails)
        }
        self.by_address |= {user.email: Viewer("staff", is_staff=True) for user in (owner, planner.user)}
        self.by_link = {"invitation": self.by_address[first.email]}
        getattr(self, f"_complete_{kind}", lambda: None)()
        deliver_all()
        self.tokens = {
            role: make_token(membership=membership, name="Crawl")
            for role, user in self.users.items()
            for membership in self._memberships(user)
        }

    def _memberships(self, user):
        with scopes_disabled():
            return list(user.memberships.all()) if user else []

    def viewer(self, role):
        user = self.users[role]
        return replace(self.by_address.get(user and user.email, Viewer("")), name=role)

    def _complete_holiday(self):
        """Friends from two families, a question that providers see, and the holders of the links."""
        round, marked, subject = self.round, self.marked, self.values["subject"]
        children = list(holiday.Child.objects.filter(round=round).select_related("family"))
        booked = Booking.objects.filter(round=round).values_list("subject", "target")
        child = next(e for e in children if e.family.subject == subject and str(e.key) in dict(booked))
        friend = next(each for each in children if each.family != child.family)
        holiday.Companions.objects.get_or_create(round=round, child1=child, child2=friend, day=None)
        for pair in holiday.Companions.objects.filter(round=round):
            for one, other in ((pair.child1, pair.child2), (pair.child2, pair.child1)):
                for viewer in self.by_address.values():
                    if one.family.subject in viewer.reads.get(OWN, ()):
                        viewer.reads.setdefault("companions", set()).add(str(other.key))
        ticked = holiday.Question.objects.create(
            round=round, label="Swims", wording="How far?", form="text", required=False, for_providers=True
        )
        for each in children:
            reply = marked.mark("holiday.Reply", "ticked", each.family.subject, str(each.key))
            record_replies(each, {ticked: reply}, marked.owner)
        send_reminders(round=round, by=marked.owner)
        write_to_families(round=round, occurrences=None, subject="Rain", text="Boots.", by=marked.owner)

        activity = holiday.Occurrence.objects.get(key=dict(booked)[str(child.key)]).activity
        holiday.ProviderLink.objects.update(provider=activity.provider)
        led = {str(e.key) for e in holiday.Occurrence.objects.filter(activity__provider=activity.provider)}
        guests = {key for key, target in booked if target in led}
        families = {each.family.subject for each in children if str(each.key) in guests}
        self.values |= {
            "key": child.key,
            "other": friend.key,
            "row_id": child.code,
            "occurrence": dict(booked)[str(child.key)],
            "payment_id": holiday.Entry.objects.get(family=child.family, kind="payment").pk,
            ("holiday_public:calendar", "token"): child.calendar_token,
        }
        self.by_link |= {
            "holiday_public:provider": Viewer("", reads={"providers": guests | families}),
            "holiday_public:calendar": Viewer("", reads={"calendar": {str(child.key)}}),
            "holiday_public:guardian": Viewer("", reads={OWN: {subject}}),
        }

    def _complete_teaching(self):
        """The participant's claim is open again, while the neighbour's has its reply."""
        claim = Claim.objects.get(professor__key=self.values["subject"])
        Claim.objects.filter(pk=claim.pk).update(status=Claim.Status.WAITING)
        self.values["claim_id"] = claim.pk

    def _complete_classes(self):
        """The plan evens out the remarks, and a column with so few notes that they could be choices."""
        pupils = list(Pupil.objects.filter(round=self.round).order_by("pk"))
        for number, pupil in enumerate(pupils):
            subject, note = self.marked.part.subject_of(pupil), ""
            if number % 4 == 0:
                note = self.marked.mark("students", "Info", subject, str(pupil.key))
            pupil.extras = [*dict(pupil.extras).items(), ("Info", note)]
            pupil.save()
        aims = School(self.round).aims | dict.fromkeys(("Info", FURTHER_COLUMN), Aim("category"))
        choose_columns(round=self.round, aims=aims, by=None)


def _best_known(marked):
    """The two participants with most marks stand for all. The first of them has a place in the plan."""
    placed = set(Booking.objects.filter(round=marked.round).values_list("subject", flat=True))
    with_places = {mark.subject for mark in marked.marks if mark.row in placed}
    marks = Counter(mark.subject for mark in marked.marks)
    ranked = sorted(marked.participants, key=lambda each: -marks[each.subject])
    first = next((each for each in ranked if each.subject in with_places), ranked[0])
    return first, next(each for each in ranked if each != first)


def text_of(content):
    """All the words of a page or a file, those in a workbook's parts and on a PDF's pages too."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(text_of(archive.read(name)) for name in archive.namelist())
    if content.startswith(b"%PDF"):
        document = PdfReader(io.BytesIO(content))
        return " ".join([str(document.metadata), *(page.extract_text() for page in document.pages)])
    return content.decode(errors="replace").replace("\r\n ", "")  # a calendar folds its long lines


def fetch(client, method, address, **options):
    """Each request finds the same round, and no rate limit."""
    cache.clear()
    with transaction.atomic():
        reply = getattr(client, method)(address, **options)
        content = b"".join(reply.streaming_content) if reply.streaming else reply.content
        transaction.set_rollback(True)
    return reply, unquote(str(dict(reply.headers))) + text_of(content)


def pages(world, role, session, names):
    """Those outside the staff also post to each page that lets them in, and follow its links."""
    viewer, client = world.viewer(role), Client()
    waiting = deque(dict.fromkeys(world.address(name, parts) for name, parts in routes() if name in names))
    seen = set(map(_sort_of, waiting))

    def visit(method, address):
        client.cookies.clear()
        client.cookies[settings.SESSION_COOKIE_NAME] = session
        return fetch(client, method, address)

    while waiting:
        address = waiting.popleft()
        name, query = resolve(urlsplit(address).path).view_name, urlsplit(address).query
        reader = viewer.holding(world.by_link.get(name, Viewer("")))
        reply, text = visit("get", address)
        yield reader, f"{name}?{query}" if query else name, text
        if viewer.is_staff or is_refusal(reply):
            continue
        yield reader, f"a post to {name}", visit("post", address)[1]
        onward = [*map(html.unescape, LINK.findall(text)), reply.get("Location", "")]
        for link in (urljoin(address, each) for each in onward):
            if (sort := _sort_of(link)) and sort not in seen and _is_listed_link(world, link):
                seen.add(sort)
                waiting.append(link)


def _sort_of(address):
    """A page counts once for each participant, and for each set of names in its query."""
    parts = urlsplit(address)
    try:
        found = resolve(parts.path)
    except Resolver404:
        return None
    return found.view_name, found.kwargs.get("subject"), tuple(re.findall(r"(?:^|&)(\w+)", parts.query))


def _is_listed_link(world, address):
    """Of the pages that a token opens, the crawl knows the holder of one each."""
    found = resolve(urlsplit(address).path)
    listed = world.values.get((found.view_name, "token"), world.values["token"])
    return found.kwargs.get("token", listed) == listed


def api_routes(world, role, open_to=None):
    """Reads every route, or those `open_to` some. A participant also sends each write, for its reply."""
    viewer, secret = world.viewer(role), world.tokens.get(role)
    client = Client(headers={"Authorization": f"Bearer {secret}"} if secret else {})
    others = tuple(f"{api.ROOT}{kind}/" for kind in settings.KINDS if kind != world.round.kind)
    values = {name: value for name, value in world.values.items() if isinstance(name, str)}
    for method, name, template in api.routes():
        is_wanted = open_to in (None, api.WHOSE[method, name]) and (method == "get" or role == "participant")
        if is_wanted and not template.startswith(others):
            body = {} if method == "get" else {"data": "{}", "content_type": "application/json"}
            _reply, text = fetch(client, method, template.format(**values), **body)
            yield viewer, f"{method} {template}", text


def mails(world):
    for message in mail.outbox:
        for address in message.recipients():
            parts = [message.subject, message.body, *(str(each) for each in message.attachments)]
            parts += [each.content for each in getattr(message, "alternatives", ())]
            yield world.by_address.get(address, Viewer(address)), f"mail {message.subject}", " ".join(parts)


def crawl(world, signed_in):
    """Gives who read, where, and the text."""
    yield from mails(world)
    sessions = {
        role: signed_in(user).session.session_key if user else "" for role, user in world.users.items()
    }
    names = {
        name for name, _parts in routes() if is_page(name) and kind_of_page(name) in (world.round.kind, None)
    }
    for role in (each for each in world.users if each != "owner"):
        # The API's description is slow to make, and knows no session.
        yield from pages(world, role, sessions[role], names if role == "stranger" else names - {"api:schema"})
        yield from api_routes(world, role)
    # An owner reads all that a planner does, which is everything.
    yield from pages(world, "owner", sessions["owner"], {e for e in names if OPEN_TO[e] == {"owner"}})
    yield from api_routes(world, "owner", "owners")
    # A participant's own pages differ while answers are collected.
    with scope(organisation=world.round.organisation):
        Round.objects.filter(pk=world.round.pk).update(phase=Phase.COLLECTING)
    yield from pages(world, "participant", sessions["participant"], set(filter(kind_of_page, names)))
    yield from api_routes(world, "participant", "the participant")
