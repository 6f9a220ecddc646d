"""A plan's way from draft to published. Each step names the `version` that its author has seen."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from django.utils import timezone
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail, has_mail_server
from apps.accounts.mail import release, write_to
from apps.accounts.models import Mail, User
from apps.engine.plans import Rows
from apps.engine.stored import figures_to_json
from apps.rounds.kinds import Audience, Participant, kind_of
from apps.rounds.locking import locked, log
from apps.rounds.models import Booking, Notice, Phase, Plan, Publication, Round
from apps.rounds.names import RoundNames, plan_ref
from apps.rounds.people.services import write_to_participant
from apps.rounds.plans.lines import decode, encode
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.plans.services import UNPUBLISHED, as_seen
from apps.rounds.publishing.selectors import (
    Published,
    held_notices,
    live_bookings,
    overridden,
    printed_notices,
    published,
    sendable_notices,
)
from apps.rounds.store import Store
from apps.rounds.tables.saving import BATCH, batches
from apps.text import Sayable, _, joined, ngettext, say
from apps.ui.refusals import Refused

Status = Plan.Status


def accept_changed_data(*, plan: Plan, version: int, by: User) -> None:
    """Keeps a stale plan for the tables as they are now. What was proved or approved no longer holds."""
    with as_seen(plan, version, *UNPUBLISHED) as opened:
        plan.revision, plan.fingerprint = opened.store.round.revision, opened.fingerprint
        plan.status, plan.standings, plan.figures = Status.DRAFT, [], figures_to_json(opened.figures)
        plan.version += 1
        log(plan.round, by, _("Kept “{plan}” for the changed data.", plan=plan_ref(plan)))


def submit(*, plan: Plan, version: int, by: User) -> None:
    with as_seen(plan, version, Status.DRAFT) as opened:
        _refuse_if_stale(opened)
        plan.status, plan.comment = Status.SUBMITTED, ""
        values = {"person": str(by), "plan": plan.name, "round": plan.round.name}
        for owner in plan.round.organisation.memberships.filter(is_owner=True).exclude(user=by):
            write_to(
                membership=owner,
                subject=_("“{round}”: a plan waits for your approval", **values),
                body=_("{person} asks you to approve “{plan}”.", **values),
                path=plan.get_absolute_url(),
            )
        log(plan.round, by, _("Submitted “{plan}” for approval.", plan=plan_ref(plan)))


def send_back(*, plan: Plan, version: int, comment: str, by: User) -> None:
    with as_seen(plan, version, Status.SUBMITTED, Status.APPROVED):
        plan.status, plan.comment = Status.DRAFT, comment
        log(plan.round, by, _("Sent “{plan}” back.", plan=plan_ref(plan)))


def approve(*, plan: Plan, version: int, by: User) -> None:
    with as_seen(plan, version, Status.DRAFT, Status.SUBMITTED) as opened:
        _refuse_if_stale(opened)
        plan.status, plan.comment = Status.APPROVED, ""
        log(plan.round, by, _("Approved “{plan}”.", plan=plan_ref(plan)))


def publish(*, plan: Plan, version: int, by: User) -> Publication:
    """Freezes a numbered version, brings the bookings into line with it, and fills the outbox."""
    with as_seen(plan, version, Status.APPROVED) as opened:
        _refuse_if_stale(opened)
        _refuse_if_overtaken(opened)
        round, earlier = opened.store.round, published(opened.store.round)
        number = earlier.publication.number + 1 if earlier else 1
        publication = Publication.objects.create(
            round=round, number=number, plan=plan, snapshot=opened.frozen(), by=by
        )
        Plan.objects.filter(round=round, status=Status.PUBLISHED).update(status=Status.SUPERSEDED)
        plan.status, round.phase = Status.PUBLISHED, Phase.PUBLISHED
        round.save(update_fields=["phase"])
        if audience := opened.store.kind.audience:
            _tell(opened, audience, earlier)
        _book(opened.store, opened.rows, publication)
        log(round, by, _("Published “{plan}” as version {number}.", plan=plan_ref(plan), number=number))
    return publication


def send_outbox(*, round: Round, by: User) -> int:
    with locked(round):
        notices = list(sendable_notices(round).select_related("mail__membership"))
        for notice in notices:
            release(notice.mail)
        count = len(notices)
        sent = ngettext("Sent {count} mail.", "Sent {count} mails.", count)
        released = ngettext("Released {count} mail.", "Released {count} mails.", count)
        log(round, by, sent if has_mail_server() else by_mail(released, count))
    return count


def rewrite_results(*, round: Round, moves: Collection[tuple[str, str]]) -> None:
    """For people who have gone from one participant to another, given as pairs of subjects.

    A result that waits for the first names them still. So it is written anew, and the second gets one too.
    """
    waiting = Notice.objects.filter(round=round, mail__sent_at=None).exclude(subject="")
    untold = set(waiting.values_list("subject", flat=True)) if moves else set()
    concerned = {subject for move in moves if move[0] in untold for subject in move}
    if not (concerned and (audience := kind_of(round).audience) and (latest := published(round))):
        return
    Mail.objects.filter(pk__in=waiting.filter(subject__in=concerned).values("mail")).delete()
    results, names = audience.results(round, latest.inputs, _known_rows(round, latest)), RoundNames(round)
    for each in audience.participants(round):
        if each.subject in concerned and each.subject in results:
            again = latest.publication.number > 1
            _write_result(round, audience, each, results[each.subject], names, again=again)


def _refuse_if_stale(plan: OpenPlan) -> None:
    if plan.is_stale:
        raise Refused(
            gettext("The data has changed since this plan was made. Repair it, or keep it as it is.")
        )


def _refuse_if_overtaken(plan: OpenPlan) -> None:
    if count := overridden(plan):
        message = ngettext(
            "This plan would undo {count} booking or cancellation that was made without it. "
            "Make a new plan that changes the live bookings as little as possible.",
            "This plan would undo {count} bookings or cancellations that were made without it. "
            "Make a new plan that changes the live bookings as little as possible.",
            count,
        )
        raise Refused(say(message))


def _book(store: Store, rows: Rows, publication: Publication) -> None:
    round, table = store.round, store.kind.planner.plan_table
    wanted = {encode(table, row): row for row in rows}
    live = dict(live_bookings(round).values_list("line", "pk"))
    for batch in batches([pk for line, pk in live.items() if line not in wanted]):
        Booking.objects.filter(pk__in=batch).update(
            state=Booking.State.CANCELLED, cancelled_at=timezone.now()
        )
    live_bookings(round).filter(state=Booking.State.HELD).update(
        state=Booking.State.CONFIRMED, held_until=None
    )
    new = [
        Booking(round=round, line=line, subject=row[0], target=row[1], publication=publication)
        for line, row in wanted.items()
        if line not in live
    ]
    Booking.objects.bulk_create(new, BATCH)


def _known_rows(round: Round, earlier: Published) -> Rows:
    """What participants count on: the earlier version, with what has been booked and cancelled since."""
    table = earlier.planner.plan_table
    rows = {encode(table, row): row for row in earlier.rows}
    lines = live_bookings(round).filter(state=Booking.State.CONFIRMED).values_list("line", flat=True)
    return frozenset(rows.get(line) or decode(table, line) for line in lines)


def _tell(plan: OpenPlan, audience: Audience, earlier: Published | None) -> None:
    """Writes to those whose result is new. A mail about an earlier result that never left is dropped."""
    round, names = plan.store.round, RoundNames(plan.store.round)

    def worded(results: Mapping[str, Sequence[Sayable]]) -> dict[str, list[str]]:
        return {subject: [say(line, names) for line in lines] for subject, lines in results.items()}

    results = audience.results(round, plan.inputs, plan.rows)
    now = worded(results)
    before = worded(audience.results(round, earlier.inputs, _known_rows(round, earlier))) if earlier else {}
    for participant in audience.participants(round):
        lines = now.get(participant.subject)
        if not participant.addresses or lines is None or lines == before.get(participant.subject):
            continue
        outdated = (held_notices(round) | printed_notices(round)).filter(subject=participant.subject)
        dropped, _by_model = Mail.objects.filter(pk__in=outdated.values("mail")).delete()
        told = Notice.objects.filter(round=round, subject=participant.subject)
        again = bool(earlier) and (not dropped or told.exists())
        _write_result(round, audience, participant, results[participant.subject], names, again=again)


def _write_result(
    round: Round,
    audience: Audience,
    participant: Participant,
    lines: Sequence[Sayable],
    names: RoundNames,
    *,
    again: bool,
) -> None:
    changed = _("“{round}”: your result has changed", round=round.name)
    write_to_participant(
        round=round,
        participant=participant,
        subject=changed if again else _("“{round}”: your result", round=round.name),
        text=joined(lines, "\n"),
        names=names,
        path=audience.page(round, participant.subject),
        hold=True,
        is_result=True,
    )
