"""What professors say about themselves, and what the department says about them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.edits.values import comparable
from apps.rounds.locking import locked, log
from apps.rounds.mail.letters import write_to_participant
from apps.rounds.models import EnteredBy, Role, Round
from apps.rounds.people.services import answering
from apps.rounds.permissions import Access
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import qualifications, selectors
from apps.teaching.absences import lowered_this_year
from apps.teaching.audience import participant
from apps.teaching.models import Claim, ClaimedDuty, Professor, Rank, Source
from apps.teaching.ratings import Ruling, Target
from apps.teaching.selectors import Commitment
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.tables import DUTIES, PREFERENCES, PROFESSORS, RULES
from apps.text import Ref, _, joined
from apps.ui.refusals import Refused

DETAILS = ("name", *qualifications.COLUMNS)
"""The columns in which a professor describes themselves."""


def rate(*, access: Access, professor: Professor, rates: Mapping[Target, int | None]) -> None:
    """Changes these of the professor's own ratings. None takes one back. Raises `BadInput`."""
    with answering(access, str(professor.key)) as entered_by, editing(access.round, entered_by) as draft:
        _rate(draft, professor, Source.PROFESSOR, rates)


def rate_for_department(
    *, professor: Professor, rates: Mapping[Target, int | None], rulings: Mapping[Target, Ruling | None]
) -> None:
    """Changes these of the department's ratings, requirements and bans. Raises `BadInput`."""
    who = str(professor.key)
    with editing(professor.round, EnteredBy.STAFF) as draft:
        _rate(draft, professor, Source.DEPARTMENT, rates)
        sections = {
            (rule, who, target.course, target.type): ruling.sections
            if ruling and ruling.rule == rule
            else None
            for target, ruling in rulings.items()
            for rule in ("require", "forbid")
        }
        draft.assign(RULES, "sections", sections)


def describe(*, access: Access, professor: Professor, details: Mapping[str, Any]) -> None:
    """Changes these of the `DETAILS`. What they can teach waits for staff, and the rest counts at once."""
    with answering(access, str(professor.key), counts=False) as entered_by:
        with editing(access.round, entered_by) as draft:
            row = draft.row(PROFESSORS, professor.pk)
            changed = {
                name: value
                for name, value in details.items()
                if name not in qualifications.COLUMNS and comparable(value) != comparable(row[name])
            }
            draft.edit(PROFESSORS, row, changed)
        professor.refresh_from_db()
        _claim(professor, selectors.stated(professor), qualifications.stated(professor) | dict(details))


def state(*, access: Access, professor: Professor, commitment: Commitment) -> None:
    """Asks staff to confirm these credits, duties and absences."""
    with answering(access, str(professor.key), counts=False):
        professor.refresh_from_db()
        _claim(professor, commitment, qualifications.stated(professor))


def confirm(*, round: Round, versions: Mapping[int, int], by: User, for_good: bool = False) -> None:
    """Makes claims count. `versions` names each by its primary key, with the version that was read.

    Fewer credits are taken for a sabbatical, and last for this year, unless they are confirmed `for_good`.
    """
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        for claim in [_as_read(round, pk, version) for pk, version in versions.items()]:
            professor, claimed = claim.professor, selectors.claimed(claim)
            away = tuple(sorted(claimed.away, key=in_natural_order))
            usual, stated = selectors.expected_credits(professor), dict[str, Any](away=away)
            if claimed.expected_credits != usual:
                stated["expected_credits"] = claimed.expected_credits
                if not (for_good or away):
                    lowered_this_year(round, professor.pk, usual, claimed.expected_credits)
            if asked := qualifications.changes(professor, wanted := qualifications.claimed(claim)):
                stated |= {name: wanted[name] for name in asked}
                log(round, by, _("Changed what {professor} can teach.", professor=_ref(professor)))
            draft.edit(PROFESSORS, draft.row(PROFESSORS, professor.pk), stated)
            duties = {**dict.fromkeys(selectors.counted(professor).duties), **claimed.duties}
            draft.assign(DUTIES, "credits", {(str(professor.key), what): n for what, n in duties.items()})
            draft.count_as_answers(PROFESSORS, [draft.row(PROFESSORS, professor.pk)])
            draft.count_as_answers(DUTIES, draft.find(DUTIES, professor=professor))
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


def _claim(professor: Professor, commitment: Commitment, can_teach: Mapping[str, Any]) -> None:
    """Stating what counts takes a claim back."""
    asked = qualifications.changes(professor, can_teach)
    before = qualifications.changes(professor, qualifications.stated(professor))
    if commitment == selectors.stated(professor) and asked == before:
        return
    if commitment == selectors.counted(professor) and not asked:
        Claim.objects.filter(professor=professor).delete()
        return
    if "rank" in asked and commitment.expected_credits == selectors.expected_credits(professor):
        ranks = list(Rank.objects.filter(round=professor.round).values())
        if derived.expected_credits(vars(professor) | asked, ranks) is None:
            names = tuple(each["rank"] for each in ranks)
            raise BadInput([Fault(_("Choose one of the ranks {ranks}.", ranks=names), column="rank")])
    claim = selectors.claim_of(professor) or Claim(round=professor.round, professor=professor)
    claim.expected_credits, claim.note = commitment.expected_credits, commitment.note
    claim.away = sorted(commitment.away, key=in_natural_order)
    claim.counted, claim.qualifications = selectors.counted(professor).to_json(), asked
    claim.status, claim.reply, claim.version = Claim.Status.WAITING, "", claim.version + 1
    claim.save()
    ClaimedDuty.objects.filter(claim=claim).delete()
    ClaimedDuty.objects.bulk_create(
        ClaimedDuty(round=professor.round, claim=claim, description=description, credits=credits)
        for description, credits in commitment.duties.items()
    )


def _rate(draft: Draft, professor: Professor, source: Source, rates: Mapping[Target, int | None]) -> None:
    keyed = {
        (str(professor.key), source.value, each.semester, each.campus, each.course or None, each.type): rate
        for each, rate in rates.items()
    }
    draft.assign(PREFERENCES, "rate", keyed)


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
    text = _("The department has not confirmed what you stated about your credits, duties or areas.")
    write_to_participant(
        round=round,
        participant=professor,
        subject=_("“{round}”: your credits", round=round.name),
        text=joined((text, claim.reply), "\n\n"),
        path=reverse("teaching:details", args=[round.pk, professor.subject]),
    )


def _ref(professor: Professor) -> Ref:
    return Ref("professors", str(professor.key))
