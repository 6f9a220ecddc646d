"""Each professor's load in a draft, shown to them alone, and what they reply."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail
from apps.accounts.models import User
from apps.edits.authors import hashed
from apps.rounds.kinds import Participant
from apps.rounds.locking import locked, log
from apps.rounds.mail.letters import write_to_participant
from apps.rounds.models import Notice, Plan, Publication, Round
from apps.rounds.names import plan_ref
from apps.rounds.permissions import Access
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.store import Store
from apps.sheets.dataset import BadInput, Fault
from apps.teaching.models import LoadReply, Professor, ShownDraft
from apps.teaching.solver.rules.plan import Schedule
from apps.text import Text, _
from apps.ui.refusals import Refused

TOPIC = "draft"
"""Of the mail that asks for a reply."""
LONGEST_NOTE = 2_000

Status = Literal["objected", "outdated", "waiting", "accepted"]
"""In the order in which they need staff."""


@dataclass(frozen=True)
class Load:
    schedule: Schedule
    reply: LoadReply | None

    @property
    def digest(self) -> str:
        """Of their classes, each with its sections, credits and semester."""
        taught = self.schedule.sections.items()
        return hashed(*sorted(hashed(*p.key, count, p.credits, p.course.semester) for p, count in taught))

    @property
    def status(self) -> Status:
        if self.reply is None:
            return "waiting"
        if self.reply.seen != self.digest:
            return "outdated"
        return "accepted" if self.reply.accepts else "objected"

    @property
    def lacks_reply(self) -> bool:
        return self.status in ("waiting", "outdated")


def staff_page(plan: Plan) -> str:
    return reverse("teaching:loads", args=[plan.round_id, plan.pk])


def is_undecided(plan: Plan) -> bool:
    return plan.status in (Plan.Status.DRAFT, Plan.Status.SUBMITTED)


def shown_plan(round: Round) -> Plan | None:
    """Any publication ends the showing."""
    shown = ShownDraft.objects.filter(round=round).select_related("plan").first()
    if shown and not Publication.objects.filter(round=round, at__gte=shown.at).exists():
        return shown.plan
    return None


def loads_in(plan: OpenPlan) -> list[Load]:
    """Raises `BadInput` if the tables cannot be planned."""
    replies = LoadReply.objects.filter(round=plan.store.round).select_related("professor", "by")
    by_key = {str(each.professor.key): each for each in replies}
    return [Load(schedule, by_key.get(each.id)) for each, schedule in plan.arranged.schedules.items()]


def shown_loads(round: Round) -> dict[str, Load]:
    """By the professor's key. Faulty tables hide them all, since a fault may name a colleague."""
    plan = shown_plan(round)
    try:
        found = loads_in(OpenPlan(plan, Store(round))) if plan else []
    except BadInput:
        return {}
    return {each.schedule.professor.id: each for each in found}


def tally(counts: Mapping[Status, int]) -> Text:
    return _(
        "Accepted: {accepted}. Objections: {objected}. Outdated replies: {outdated}. No reply: {waiting}.",
        **{str(status): counts.get(status, 0) for status in ("accepted", "objected", "outdated", "waiting")},
    )


def show(*, plan: Plan, by: User) -> int:
    """Shows this plan in place of any other, and writes to those whose reply it lacks. Gives their number."""
    round = plan.round
    with locked(round):
        if not any(map(is_undecided, Plan.objects.filter(pk=plan.pk))):
            raise Refused(gettext("Only a plan that is not approved yet can be shown as a draft."))
        ShownDraft.objects.filter(round=round).delete()
        ShownDraft.objects.create(round=round, plan=plan)
        found = loads_in(OpenPlan(plan, Store(round)))
        lacking = [each.schedule.professor.id for each in found if each.lacks_reply]
        for professor in Professor.objects.filter(round=round, key__in=lacking).order_by("pk"):
            _ask(round, Participant(str(professor.key), str(professor), professor.email))
        asked = Notice.objects.filter(round=round, topic=TOPIC, recipient__in=lacking, mail__sent_at=None)
        count = asked.values("recipient").distinct().count()
        log(round, by, by_mail(_("Showed professors their loads in “{plan}”.", plan=plan_ref(plan)), count))
    return count


def hide(*, plan: Plan, by: User) -> None:
    """The replies stay."""
    with locked(plan.round):
        if ShownDraft.objects.filter(plan=plan).delete()[0]:
            log(plan.round, by, _("Stopped showing “{plan}” to professors.", plan=plan_ref(plan)))


def reply(*, access: Access, professor: Professor, seen: str, accepts: bool, note: str) -> None:
    """`seen` is the digest of the load that they have read. Raises `BadInput`."""
    round = access.round
    with locked(round):
        plan, load = shown_plan(round), shown_loads(round).get(str(professor.key))
        if not (plan and load and is_undecided(plan)):
            raise Refused(gettext("No draft waits for your reply."))
        if seen != load.digest:
            raise Refused(gettext("Your load has changed meanwhile. Look at it again before you reply."))
        if not (accepts or note):
            raise BadInput([Fault(_("Say what you object to."), column="note")])
        said = {"seen": seen, "accepts": accepts, "note": note, "by": access.user}
        LoadReply.objects.update_or_create(said, round=round, professor=professor)
        who = load.schedule.professor.ref
        if accepts:
            log(round, access.user, _("Accepted the draft load of {professor}.", professor=who))
        else:
            log(round, access.user, _("Objected to the draft load of {professor}.", professor=who))


def _ask(round: Round, professor: Participant) -> None:
    """The load is on the page alone, since it may change before the mail is read."""
    write_to_participant(
        round=round,
        participant=professor,
        subject=_("“{round}”: your draft load", round=round.name),
        text=_(
            "The department has a draft of what you would teach. Please accept it, or say why you object."
        ),
        path=reverse("teaching:draft", args=[round.pk, professor.subject]),
        topic=TOPIC,
    )
