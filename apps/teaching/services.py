"""What professors say about themselves, and what the department says about them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import EnteredBy, Role, Round
from apps.rounds.people.services import answering, write_to_participant
from apps.rounds.permissions import Access
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import selectors
from apps.teaching.audience import participant
from apps.teaching.models import Claim, ClaimedDuty, Course, Directive, Duty, Preference, Professor, Source
from apps.teaching.ratings import Ruling, Target
from apps.teaching.selectors import Commitment
from apps.text import Ref, _
from apps.ui.refusals import Refused


@dataclass(frozen=True)
class Details:
    name: str
    rank: str
    main_area: str
    secondary_area: str
    other_courses: Collection[str]
    """Permanent keys."""


def rate(*, access: Access, professor: Professor, rates: Mapping[Target, int | None]) -> None:
    """Changes these of the professor's own ratings. None takes one back. Raises `BadInput`."""
    with answering(access, str(professor.key)) as entered_by:
        _rate(professor, Source.PROFESSOR, rates, entered_by)


def rate_for_department(
    *, professor: Professor, rates: Mapping[Target, int | None], rulings: Mapping[Target, Ruling | None]
) -> None:
    """Changes these of the department's ratings, requirements and bans. Raises `BadInput`."""
    with changing(professor.round):
        _rate(professor, Source.DEPARTMENT, rates, EnteredBy.STAFF)
        courses = _courses(professor.round, (target.course for target in rulings))
        for target, ruling in rulings.items():
            where = {"professor": professor, "course_id": courses[target.course], "type": target.type}
            Directive.objects.filter(**where).delete()
            if ruling:
                Directive.objects.create(round=professor.round, **where, **ruling._asdict())


def describe(*, access: Access, professor: Professor, details: Details) -> None:
    """These count at once. A change to what they are qualified for is logged, so that staff can see it."""
    with answering(access, str(professor.key)) as entered_by:
        professor.refresh_from_db()
        courses = set(_courses(access.round, details.other_courses).values())
        before = set(professor.other_courses.values_list("pk", flat=True))
        changed = {
            name: getattr(details, name)
            for name in ("name", "rank", "main_area", "secondary_area")
            if getattr(details, name) != getattr(professor, name)
        }
        if changed or courses != before:
            Professor.objects.filter(pk=professor.pk).update(entered_by=entered_by, **changed)
            professor.other_courses.set(courses)
            professor.refresh_from_db()
        if courses != before or changed.keys() & {"main_area", "secondary_area"}:
            log(
                access.round, access.user, _("Changed what {professor} can teach.", professor=_ref(professor))
            )


def state(*, access: Access, professor: Professor, commitment: Commitment) -> None:
    """Asks staff to confirm these credits, duties and absences. Stating what counts takes a claim back."""
    with answering(access, str(professor.key)):
        professor.refresh_from_db()
        if commitment == selectors.stated(professor):
            return
        if commitment == selectors.counted(professor):
            Claim.objects.filter(professor=professor).delete()
            return
        claim = selectors.claim_of(professor) or Claim(round=access.round, professor=professor)
        claim.expected_credits, claim.note = commitment.expected_credits, commitment.note
        claim.away = sorted(commitment.away, key=in_natural_order)
        claim.status, claim.reply, claim.version = Claim.Status.WAITING, "", claim.version + 1
        claim.save()
        ClaimedDuty.objects.filter(claim=claim).delete()
        ClaimedDuty.objects.bulk_create(
            ClaimedDuty(round=access.round, claim=claim, description=description, credits=credits)
            for description, credits in commitment.duties.items()
        )


def confirm(*, round: Round, versions: Mapping[int, int], by: User) -> None:
    """Makes claims count. `versions` names each by its primary key, with the version that was read."""
    with changing(round):
        for claim in [_as_read(round, pk, version) for pk, version in versions.items()]:
            professor, duties = claim.professor, selectors.claimed(claim).duties
            professor.expected_credits, professor.away = claim.expected_credits, claim.away
            professor.entered_by = EnteredBy.PARTICIPANT
            professor.save()
            Duty.objects.filter(professor=professor).exclude(description__in=duties).delete()
            for description, credits in duties.items():
                Duty.objects.update_or_create(
                    round=round,
                    professor=professor,
                    description=description,
                    defaults={"credits": credits, "entered_by": EnteredBy.PARTICIPANT},
                )
            claim.status = Claim.Status.CONFIRMED
            claim.save()
            log(round, by, _("Confirmed the credits of {professor}.", professor=_ref(professor)))


def decline(*, round: Round, pk: int, version: int, reply: str, by: User) -> None:
    """Leaves the credits as they are, and tells the professor if they have been invited."""
    with locked(round):
        claim = _as_read(round, pk, version)
        claim.status, claim.reply = Claim.Status.DECLINED, reply
        claim.save()
        _tell_declined(round, claim)
        log(round, by, _("Declined the credits that {professor} stated.", professor=_ref(claim.professor)))


def _rate(
    professor: Professor, source: Source, rates: Mapping[Target, int | None], entered_by: EnteredBy
) -> None:
    if wrong := [rate for rate in rates.values() if rate is not None and not -10 <= rate <= 10]:
        message = _("A rating goes from −10 to 10, so it cannot be {rate}.", rate=wrong[0])
        raise BadInput([Fault(message, column="rate")])
    courses = _courses(professor.round, (target.course for target in rates if target.course))
    for target, rate in rates.items():
        where: dict[str, Any] = {
            "round": professor.round,
            "professor": professor,
            "source": source,
            "semester": target.semester,
            "campus": target.campus,
            "course_id": courses.get(target.course),
            "type": target.type,
        }
        if rate is None:
            Preference.objects.filter(**where).delete()
        else:
            Preference.objects.update_or_create(**where, defaults={"rate": rate, "entered_by": entered_by})


def _courses(round: Round, keys: Iterable[str]) -> dict[str, int]:
    """The primary key for each of these permanent keys."""
    known = {str(key): pk for key, pk in Course.objects.filter(round=round).values_list("key", "pk")}
    try:
        return {key: known[key] for key in keys}
    except KeyError as error:
        message = _("There is no course “{value}”.", value=error.args[0])
        raise BadInput([Fault(message, column="course")]) from None


def _as_read(round: Round, pk: int, version: int) -> Claim:
    claim = selectors.waiting_claims(round).filter(pk=pk, version=version).first()
    if claim is None:
        raise Refused(
            gettext("What was stated has changed or been decided meanwhile. Look at it again first.")
        )
    return claim


def _tell_declined(round: Round, claim: Claim) -> None:
    professor = participant(claim.professor)
    if not (professor.email and Role.objects.filter(round=round, subject=professor.subject).exists()):
        return
    text = gettext("The department has not confirmed what you stated about your credits and duties.")
    write_to_participant(
        round=round,
        participant=professor,
        subject=gettext("“{round}”: your credits").format(round=round),
        text="\n\n".join(filter(None, (text, claim.reply))),
        path=reverse("teaching:details", args=[round.pk, professor.subject]),
    )


def _ref(professor: Professor) -> Ref:
    return Ref("professors", str(professor.key))
