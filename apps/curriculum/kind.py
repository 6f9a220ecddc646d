from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from django.urls import reverse

from apps.curriculum import edits
from apps.curriculum.audience import Lecturers
from apps.curriculum.chains import chain_faults
from apps.curriculum.models import Alternative, Course, Distance, Gap, Lecturer, Place, Score
from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.curriculum.solver.planner import PLANNER
from apps.engine.plans import Rows
from apps.engine.settings import Settings
from apps.rounds.kinds import Kind, Link, Stage, Step
from apps.rounds.models import Round
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset, Fault
from apps.text import _


class Curriculum(Kind):
    planner = PLANNER
    models = {
        "lecturers": Lecturer,
        "courses": Course,
        "one_of": Alternative,
        "relevance": Score,
        "gaps": Gap,
        "distances": Distance,
    }
    line_model = Place
    subjects = "courses"
    impersonal = ("courses", "one_of", "relevance", "gaps", "distances")  # a lecturer's scores go with them
    checked_together = ("lecturers", "courses", "one_of", "gaps")
    lasting = tuple(models)
    listed = {"courses": ("id", "name", "credits", "term", "prerequisites", "lecturer")}
    surveying = ("frontier", "tune_penalty")
    answered = {"lecturers": ("desired_term_credits", "max_term_credits", "avoid"), "courses": ("avoid",)}
    remedies_last = True
    worth_trying = _("Compare the plan with today’s, and download the decision paper for the faculty.")
    stages = {"relevance": Stage.COLLECT, "gaps": Stage.GOALS, "distances": Stage.GOALS}
    manual = {"curriculum#on-the-pages": ""}
    sample_size = 46
    sample_name = _("Bachelor of Engineering")
    audience = Lecturers()
    other_files = _(
        "Placet also reads a curriculum or degree plan from Curricular Analytics (.csv), CSPLib files (.dat) "
        "and MiniZinc files (.mzn, .dzn), with the number of terms and the limits that they give."
    )

    def faults(self, round: Round, dataset: Dataset, settings: Settings) -> Iterable[Fault]:
        assert isinstance(settings, CurriculumSettings)
        return [*edits.terms_past_the_last(dataset, settings.terms), *chain_faults(dataset, settings)]

    def oddities(self, draft: Draft) -> Iterable[Fault]:
        return edits.alternatives_left(draft)

    def follow_edits(self, draft: Draft) -> None:
        edits.replace_alternatives(draft)

    def links(self, round: Round) -> Mapping[Stage, Sequence[Link]]:
        return {
            Stage.COLLECT: [Link(_("Heat map"), reverse("curriculum:heat_map", args=[round.pk]))],
            Stage.PLAN: [Link(_("Trade-offs"), reverse("curriculum:trade_offs", args=[round.pk]))],
        }

    def steps(self, round: Round, common: Sequence[Step]) -> Sequence[Step]:
        if not Course.objects.filter(round=round, term__isnull=False).exists():
            return common
        data, settings, *rest = common
        today = Step(
            "today",
            _("See what is wrong with today’s plan"),
            _("Uneven terms, broken requisites, and courses that come before what they build on."),
            None,
            Link(_("Today’s plan"), reverse("check", args=[round.pk])),
        )
        return [data, today, settings, *rest]

    def carry_over(
        self, source: Round, dataset: Dataset, settings: Settings, published: Rows | None
    ) -> Dataset:
        """The published plan is today's plan of the next round."""
        carried = super().carry_over(source, dataset, settings, published)
        terms: dict[str, int] = dict(published or ())
        for course in carried["courses"]:
            course["term"] = terms.get(course["id"], course["term"])
        return carried


KIND = Curriculum()
