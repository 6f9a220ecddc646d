"""What a curriculum adds to the API of every round: a lecturer's own wishes and result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from apps.api.endpoints import Operation, Route, Who
from apps.api.resources.participants import (
    RESULT,
    WISHES,
    KindShape,
    ParticipantEndpoint,
    ResultEndpoint,
    WishesShape,
)
from apps.api.serializers.base import Fields, Ignored, ReferenceSerializer, Several, invalid
from apps.api.serializers.cells import giving, taking
from apps.curriculum import selectors, services
from apps.curriculum.models import Course, Lecturer, Score
from apps.curriculum.solver.inputs.tables import LECTURERS, RELEVANCE
from apps.rounds.selectors import settings_of
from apps.text import Ref, _


class ScoreSerializer(KindShape):
    """How much the course `to` builds on the course `from`, or on school where that is null."""

    def get_fields(self) -> Fields:
        pair = {name: taking(RELEVANCE.column(name), required=True) for name in ("from", "to")}
        return {**pair, "score": taking(RELEVANCE.column("score"), required=True, allow_null=True)}


class WishesSerializer(WishesShape):
    avoid = giving(LECTURERS.column("avoid"))
    desired_term_credits = giving(LECTURERS.column("desired_term_credits"))
    scores = Several(ScoreSerializer())
    courses = Several(ReferenceSerializer(), help_text="Their own, which they can score.")
    other_courses = Several(ReferenceSerializer(), help_text="What else those can build on.")


class WishesChangeSerializer(KindShape):
    """What is left out stays as it is."""

    avoid = taking(LECTURERS.column("avoid"))
    desired_term_credits = taking(LECTURERS.column("desired_term_credits"))
    scores = Several(ScoreSerializer(), required=False, help_text="Those to change. Null takes one back.")
    editable, courses, other_courses = Ignored(), Ignored(), Ignored()


class _OfLecturer(ParticipantEndpoint):
    @cached_property
    def lecturer(self) -> Lecturer:
        return selectors.lecturer_of(self.round, self.subject)


class Wishes(_OfLecturer):
    @Operation("read_wishes", Who.MEMBERS, gives=WishesSerializer)
    def get(self, subject: str) -> dict[str, Any]:
        """Read a lecturer's wishes and scores."""
        return self._told()

    @Operation("change_wishes", Who.MEMBERS, WishesChangeSerializer, WishesSerializer)
    def patch(self, subject: str) -> dict[str, Any]:
        """Change a lecturer's wishes and scores, all or nothing."""
        access, lecturer = self.access, self.lecturer
        wishes = {
            name: value for name, value in self.body.items() if name in ("avoid", "desired_term_credits")
        }
        seasons = list(selectors.seasons(settings_of(self.round)))
        for term in sorted(set(wishes.get("avoid", ())) - {*seasons, *lecturer.avoid}):
            words = ", ".join(map(str, seasons))
            raise invalid(_("“{value}” is not one of: {words}.", value=term, words=words), "avoid")
        services.save_wishes(access=access, lecturer=lecturer, wishes=wishes)
        for course, scores in self._scores().items():
            services.score_course(access=access, lecturer=lecturer, course=course, scores=scores)
        lecturer.refresh_from_db()
        return self._told()

    @cached_property
    def _courses(self) -> dict[str, Course]:
        return {course.code: course for course in selectors.scorable_courses(self.round)}

    def _is_own(self, id: str) -> bool:
        return id in self._courses and self._courses[id].lecturer_id == self.lecturer.pk

    def _scores(self) -> dict[Course, dict[Course | None, Decimal | None]]:
        scores: defaultdict[Course, dict[Course | None, Decimal | None]] = defaultdict(dict)
        for position, each in enumerate(self.body.get("scores", ())):
            if not self._is_own(each["to"]):
                raise invalid(_("Only its own lecturer can score a course."), "scores", position, "to")
            if each["from"] == each["to"] or not (each["from"] is None or each["from"] in self._courses):
                message = _("A course builds on another course, or on school.")
                raise invalid(message, "scores", position, "from")
            scores[self._courses[each["to"]]][self._courses.get(each["from"])] = each["score"]
        return scores

    def _told(self) -> dict[str, Any]:
        given = Score.objects.filter(lecturer=self.lecturer).order_by("pk")
        return vars(self.lecturer) | {
            "editable": self.access.may_answer(self.subject),
            "scores": [
                {"from": source, "to": course, "score": score}
                for source, course, score in given.values_list("from_field__code", "to__code", "score")
                if self._is_own(course) and (source is None or source in self._courses)
            ],
            "courses": [course.ref for id, course in self._courses.items() if self._is_own(id)],
            "other_courses": [course.ref for id, course in self._courses.items() if not self._is_own(id)],
        }


class Result(_OfLecturer, ResultEndpoint):
    def concerned(self) -> Sequence[Ref]:
        return [course.ref for course, _scores in selectors.courses_of(self.lecturer)]


ROUTES: list[Route] = [(WISHES, Wishes, "wishes"), (RESULT, Result, "result")]
