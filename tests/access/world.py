"""A published round with one of everything, somebody for each role, and the addresses that lead there."""

import re
from datetime import date
from decimal import Decimal

from django.core import mail
from django.urls import URLResolver, get_resolver, reverse
from django_scopes import scope

from apps.accounts.models import Logo, User
from apps.accounts.services import add_member, found_organisation
from apps.api.models import Token
from apps.classes.models import Study
from apps.curriculum.models import Course
from apps.holiday import models as holiday
from apps.holiday.ledger import payments_of
from apps.holiday.payments.services import record_payment
from apps.rounds.models import Comment, Import, Role
from apps.rounds.people.services import invite_participants
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.runs.services import start_run
from apps.rounds.store import Store
from tests.accounts.authenticator import give_second_factor
from tests.support import deliver_all, hand_made_plan, link_in, make_public, round_with, sample_round


def routes(patterns=None, namespace="", parameters=()):
    """Each address's full name and parameters."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, namespace + (f"{each.namespace}:" if each.namespace else ""), own
            )
        else:
            yield f"{namespace}{each.name}", own


class World:
    """It leaves no scope open, so that a page which opens none fails."""

    def __init__(self, owner, kind):
        organisation = found_organisation(name="Lakeside", owner=owner)
        with scope(organisation=organisation):
            self._build(organisation, owner, kind)

    def _build(self, organisation, owner, kind):
        self.round = round = sample_round(organisation, kind, 60 if kind == "classes" else 12)
        self.store = store = Store(round)
        store.kind.finish_sample(round)
        invite_participants(round=round, audience=store.kind.audience, note="", by=owner)
        deliver_all()
        first, second, *_others = (each for each in store.kind.audience.participants(round) if each.email)
        self.participants = {"participant": first, "neighbour": second}
        planner = self._add_users(owner, first, second)
        for user in filter(None, self.users.values()):
            give_second_factor(user)
        make_public(hand_made_plan(round), owner)
        row = store.query(store.kind.subjects).first()
        run, plan = start_run(round=round, by=owner), hand_made_plan(round)
        self.values = {
            "organisation_id": organisation.pk,
            "round_id": round.pk,
            "kind": kind,
            "membership_id": planner.pk,
            "user_id": owner.pk,
            "token_id": Token.objects.create(membership=owner.memberships.get(), digest="-").pk,
            "subject": first.subject,
            "name": store.kind.subjects,
            "pk": row.pk,
            "key": row.key,
            "extension": "csv",
            "plan_id": plan.pk,
            "section": OpenPlan(plan, store).sections[-1].key,
            "filename": "plan.csv",
            "number": 1,
            "run_id": run.pk,
            "waiver_id": 1,
            **self._of_plan(plan),
            "import_id": Import.objects.create(round=round).pk,
            "token": "unknown",
            ("logo", "token"): Logo.objects.create(organisation=organisation, png=b"").token,
            "uidb36": "0",
            ("invitation", "token"): re.search(r"/invitations/(.+)/", link_in(mail.outbox[0]))[1],
        }
        self.values |= getattr(self, f"_of_{kind}", lambda run: {})(run)

    def address(self, name, parameters):
        """A value that is given for this page comes before the one for all pages."""
        parameters = () if name == "manual" else parameters
        values = {each: self.values.get((name, each)) or self.values[each] for each in parameters}
        return reverse(name, kwargs=values)

    def addresses_hidden_from(self, role):
        return [each.email for own, each in self.participants.items() if own != role]

    def _add_users(self, owner, first, second):
        """One for each role. Gives the planner's membership."""
        planner = self._member_of(self.round, "pia@example.org")
        self.users = {
            "stranger": None,
            "outsider": User.objects.create_superuser("otto@example.org"),
            "colleague": self._member_of(self._other_round(self.round.kind), "carl@example.org").user,
            "neighbour": User.objects.get(email=second.email),
            "participant": User.objects.get(email=first.email),
            "reviewer": self._member_of(self.round, "rita@example.org", "reviewer").user,
            "planner": planner.user,
            "owner": owner,
        }
        found_organisation(name="Elsewhere", owner=self.users["outsider"])
        return planner

    def _member_of(self, round, email, role="planner"):
        membership = add_member(organisation=round.organisation, email=email)
        Role.objects.create(round=round, membership=membership, name=role)
        return membership

    def _of_plan(self, plan):
        comment = Comment.objects.create(round=self.round, plan=plan, text="Why?", by=self.users["reviewer"])
        return {"comment_id": comment.pk, ("statement", "key"): OpenPlan(plan, self.store).statements[0].key}

    def _other_round(self, kind):
        other = round_with(self.round.organisation, kind)
        other.name = "Spring"
        other.save()
        return other

    def _of_holiday(self, run):
        own = {"round": self.round}
        child = holiday.Child.objects.filter(family__key=self.values["subject"]).first()
        occurrence = holiday.Occurrence.objects.filter(**own).first()
        holiday.Season.objects.update(public=True)
        invited = holiday.Guardian.objects.create(
            **own, family=child.family, email="carl@example.org", accepted=False
        )
        picture = holiday.Picture.objects.create(**own, activity=occurrence.activity, jpeg=b"")
        provider = holiday.ProviderLink.objects.create(
            **own, provider=occurrence.activity.provider, last_day=date.max
        )
        if not payments_of(child.family):
            record_payment(
                family=child.family, amount=Decimal(5), day=date(2047, 1, 1), by=self.users["owner"]
            )
        return {
            ("holiday:take_back_payment", "pk"): payments_of(child.family).first().pk,
            "key": child.key,
            "other": child.key,
            "slot": occurrence.begin.date(),
            "occurrence": occurrence.key,
            ("holiday:cancel", "key"): occurrence.key,
            ("holiday:waiting_list", "key"): occurrence.key,
            ("holiday:question", "pk"): holiday.Question.objects.first().pk,
            ("holiday:remove_guardian", "pk"): invited.pk,
            "token": holiday.Season.objects.get(**own).token,
            ("holiday_public:guardian", "token"): invited.token,
            ("holiday_public:picture", "token"): picture.token,
            ("holiday_public:provider", "token"): provider.token,
            ("holiday_public:calendar", "token"): child.calendar_token,
        }

    def _of_classes(self, run):
        return {
            "study_id": Study.objects.create(round=self.round, snapshot=run.snapshot, seed=1, time_limit=1).pk
        }

    def _of_curriculum(self, run):
        own = Course.objects.filter(lecturer__key=self.values["subject"]).first()
        source = Course.objects.exclude(pk=own.pk).first()
        return {("curriculum:score", "key"): own.key, "course_id": own.pk, "source_id": source.pk}
