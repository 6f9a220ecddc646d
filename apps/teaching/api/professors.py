"""A professor's own wishes and result. Nothing here shows what the department has entered about them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from rest_framework import serializers

from apps.api.endpoints import Operation, Who
from apps.api.resources.participants import KindShape, ParticipantEndpoint, ResultEndpoint, WishesShape
from apps.api.serializers.base import Ignored, SentenceField, Several, invalid
from apps.api.serializers.cells import CellField, KeyField, giving, taking
from apps.api.serializers.plans import PlanRowQuery, PlanRowSerializer
from apps.rounds.publishing.selectors import Published
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import qualifications, results, selectors, services, summaries
from apps.teaching.api.claims import DutySerializer
from apps.teaching.forms.details import MOST_DUTIES, NOTE
from apps.teaching.models import Claim, Professor, Source
from apps.teaching.ratings import RatingSheet, Target
from apps.teaching.solver.inputs.tables import PREFERENCES, PROFESSORS
from apps.text import Ref, _

_COMMITMENT = ("expected_credits", "duties", "away", "note")


class RatingSerializer(KindShape):
    """It applies to every class that matches the fields which it fills."""

    title = SentenceField()
    semester = giving(PREFERENCES.column("semester"))
    campus = giving(PREFERENCES.column("campus"))
    course = giving(PREFERENCES.column("course"), KeyField)
    type = giving(PREFERENCES.column("type"))
    rate = giving(PREFERENCES.column("rate"), allow_null=True)
    students = serializers.FloatField(allow_null=True, help_text="Of its course, if they are known.")
    hours_per_week = serializers.FloatField(allow_null=True, help_text="For one class type of a course.")
    sections = serializers.IntegerField(allow_null=True, help_text="For one class type of a course.")
    credits = serializers.FloatField(allow_null=True, help_text="Of one of those sections.")


class RatingChangeSerializer(KindShape):
    title, students, hours_per_week, sections, credits = (Ignored() for _each in range(5))
    semester = taking(PREFERENCES.column("semester"))
    campus = taking(PREFERENCES.column("campus"))
    course = taking(PREFERENCES.column("course"), KeyField)
    type = taking(PREFERENCES.column("type"))
    rate = taking(PREFERENCES.column("rate"), required=True, allow_null=True)


class WishesSerializer(WishesShape):
    ratings = Several(RatingSerializer(), help_text="All that they can rate. `rate` is null until they do.")
    name = giving(PROFESSORS.column("name"))
    rank = giving(PROFESSORS.column("rank"))
    main_area = giving(PROFESSORS.column("main_area"))
    secondary_area = giving(PROFESSORS.column("secondary_area"))
    other_courses = giving(PROFESSORS.column("other_courses"), KeyField)
    expected_credits = giving(PROFESSORS.column("expected_credits"))
    duties = Several(DutySerializer())
    away = giving(PROFESSORS.column("away"))
    note = CellField(NOTE, allow_null=True, help_text="For the department.")
    claim_status = serializers.ChoiceField(
        Claim.Status.values,
        allow_null=True,
        help_text="Credits, duties, absences, areas and other courses count once confirmed. "
        "Null if nothing is stated, or if staff have changed what they confirmed.",
    )
    claim_reply = serializers.CharField(help_text="What staff said on declining them.")


class WishesChangeSerializer(KindShape):
    """What is left out stays as it is."""

    ratings = Several(
        RatingChangeSerializer(), required=False, help_text="Those to change. Null takes one back."
    )
    name = taking(PROFESSORS.column("name"))
    rank = taking(PROFESSORS.column("rank"))
    main_area = taking(PROFESSORS.column("main_area"))
    secondary_area = taking(PROFESSORS.column("secondary_area"))
    other_courses = taking(PROFESSORS.column("other_courses"), KeyField)
    expected_credits = taking(PROFESSORS.column("expected_credits"))
    duties = Several(DutySerializer(), required=False, max_length=MOST_DUTIES, help_text="All of them.")
    away = taking(PROFESSORS.column("away"))
    note = CellField(NOTE, "", required=False, allow_null=True)
    editable, claim_status, claim_reply = Ignored(), Ignored(), Ignored()

    def validate_duties(self, duties: list[dict[str, Any]]) -> dict[str, Any]:
        credits: dict[str, Any] = {}
        for position, duty in enumerate(duties):
            if duty["description"] in credits:
                raise invalid(_("This duty is listed twice."), position, "description")
            credits[duty["description"]] = duty["credits"]
        return credits

    def validate_away(self, semesters: Iterable[str]) -> frozenset[str]:
        return frozenset(semesters)


class _OfProfessor(ParticipantEndpoint):
    @cached_property
    def professor(self) -> Professor:
        return selectors.professor_in(self.round, self.subject)

    def published(self) -> Published:
        key, version = str(self.professor.key), super().published()
        return replace(version, inputs=results.known_to(key, version.inputs))


class Wishes(_OfProfessor):
    @Operation("read_wishes", Who.MEMBERS, gives=WishesSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read a professor's ratings, details and credits."""
        return self._told()

    @Operation("change_wishes", Who.MEMBERS, WishesChangeSerializer, WishesSerializer)
    def patch(self, subject: str) -> dict[str, Any]:
        """Change a professor's ratings, details and credits, all or nothing."""
        access, professor, body = self.access, self.professor, self.body
        stated = selectors.stated(professor)
        held = qualifications.counted(professor), qualifications.stated(professor)
        own = [each[name] for each in held for name in qualifications.AREAS]
        for name in qualifications.AREAS:
            self._check_words(name, [body.get(name, "")], "area", *own)
        self._check_words("away", body.get("away", ()), "semester", *stated.away)
        details = {name: body[name] for name in services.DETAILS if name in body}
        stated = replace(stated, **{name: body[name] for name in _COMMITMENT if name in body})
        services.describe(access=access, professor=professor, details=details)
        services.state(access=access, professor=professor, commitment=stated)
        if "ratings" in body:
            services.rate(access=access, professor=professor, rates=self._rates())
        return self._told()

    def _check_words(self, name: str, words: Iterable[str], field: str, *own: str) -> None:
        known = selectors.words_in(self.round, field)
        for word in sorted(set(words) - {"", *own, *known}):
            raise invalid(_("“{value}” is not one of: {words}.", value=word, words=", ".join(known)), name)

    def _rates(self) -> dict[Target, int | None]:
        offered, rates = set(RatingSheet(self.professor, Source.PROFESSOR).targets), {}
        for position, rating in enumerate(self.body.get("ratings", ())):
            target = Target(*(rating.get(name) or "" for name in Target._fields))
            if target not in offered and rating["rate"] is not None:
                message = _("This is not among what this professor can rate.")
                raise invalid(message, "ratings", position)
            rates[target] = rating["rate"]
        return rates

    def _told(self) -> dict[str, Any]:
        professor = self.professor
        sheet, claim = RatingSheet(professor, Source.PROFESSOR), selectors.claim_of(professor)
        stated = selectors.stated(professor)
        return {name: getattr(professor, name) for name in services.DETAILS} | {
            **qualifications.stated(professor),
            "editable": self.access.may_answer(self.subject),
            "ratings": _ratings(sheet),
            "expected_credits": stated.expected_credits,
            "duties": [{"description": text, "credits": credits} for text, credits in stated.duties.items()],
            "away": sorted(stated.away, key=in_natural_order),
            "note": stated.note,
            "claim_status": claim.status if claim and not summaries.is_overtaken(claim) else None,
            "claim_reply": claim.reply if claim else "",
        }


def _ratings(sheet: RatingSheet) -> list[dict[str, Any]]:
    unknown = dict.fromkeys(("students", "hours_per_week", "sections", "credits"))
    told = {t: t._asdict() | unknown | {"title": t.label, "rate": sheet.rates.get(t)} for t in sheet.targets}
    for offer in sheet.offers:
        told[offer.target]["students"] = offer.students
        for each in offer.classes:
            sizes = {"hours_per_week": each.hours, "sections": each.sections, "credits": each.credits}
            told[each.target] |= sizes | {"students": offer.students}
    return list(told.values())


class Result(_OfProfessor, ResultEndpoint):
    def concerned(self) -> Sequence[Ref]:
        return [Ref("professors", str(self.professor.key))]


class Distribution(_OfProfessor):
    @Operation("list_distribution", Who.MEMBERS, gives=PlanRowSerializer, lists=PlanRowQuery)
    def get(self, subject: str) -> list[Any]:
        """List who teaches what in the published plan. Every professor may read this."""
        return self.listed(self.ids.lines(self.published().rows))
