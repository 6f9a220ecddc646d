"""What coordinators can choose."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from apps.engine.settings import Settings, setting
from apps.sheets.dataset import Fault
from apps.sheets.values.cells import Choice, Integer, Number, Words, YesNo
from apps.text import _

MOST_TERMS = 48

NORM_LABELS = {
    "l1": _("Credits above or below the mean, added up"),
    "l2": _("The same, squared: large differences count more"),
    "linf": _("The largest difference from the mean"),
    "lmax": _("The most credits above the mean"),
    "l0": _("The number of terms that miss the mean"),
}

BENCHMARKS = {
    "none": _("None"),
    "bacp": _("BACP: the heaviest term"),
    "gbacp": _("GBACP: squared differences and terms to avoid"),
}


@dataclass(frozen=True)
class CurriculumSettings(Settings):
    degree: str = setting(
        "", Words(), _("Name of the degree"), _("It heads the exported degree plan."), heading=_("The degree")
    )
    terms: int = setting(
        8,
        Integer(1, MOST_TERMS),
        _("Number of terms"),
        _("How long the degree lasts. Three years of two semesters are 6 terms."),
        question=_("How many terms does the degree last?"),
    )
    terms_per_year: int = setting(
        2,
        Integer(1, MOST_TERMS),
        _("Terms in a year"),
        _("With 2, autumn is term 1 of the year and spring is term 2."),
    )
    min_credits: Decimal | None = setting(
        None,
        Number(),
        _("Fewest credits in a term"),
        _("Leave it empty for no limit."),
        heading=_("Limits of a term"),
    )
    max_credits: Decimal | None = setting(
        None, Number(), _("Most credits in a term"), _("Leave it empty for no limit.")
    )
    min_courses: int | None = setting(
        None, Integer(), _("Fewest courses in a term"), _("Leave it empty for no limit.")
    )
    max_courses: int | None = setting(
        None, Integer(), _("Most courses in a term"), _("Leave it empty for no limit.")
    )
    norm: str = setting(
        "l1",
        Choice(NORM_LABELS),
        _("How to measure imbalance"),
        _("Each term’s credits are compared with the mean of its curriculum."),
        heading=_("What to aim for"),
    )
    frontier: bool = setting(
        False,
        YesNo(),
        _("Show the trade-offs"),
        _("Also find the plans that give up some balance to bring related courses closer."),
    )
    requisite_score: Decimal = setting(
        Decimal(1),
        Number(0, 9),
        _("Score of a requisite that nobody has scored"),
        _("With 0, only the pairs that have a score are kept close together."),
        advanced=True,
    )
    penalty: Decimal | None = setting(
        None,
        Number(),
        _("Price of imbalance"),
        _(
            "How much layout one unit of imbalance or one unmet wish is worth. "
            "Leave it empty to put balance first, then lecturers’ wishes, then layout."
        ),
        advanced=True,
    )
    tune_penalty: bool = setting(
        False,
        YesNo(),
        _("Find the price of imbalance"),
        _("Raise the price step by step until it gives the best balance, and show each step."),
        advanced=True,
    )
    quarter_system: bool = setting(
        False,
        YesNo(),
        _("Quarter system"),
        _("Complexity counts two thirds, so that it compares with degrees taught in semesters."),
        advanced=True,
    )
    benchmark: str = setting(
        "none",
        Choice(BENCHMARKS),
        _("Goal of a benchmark"),
        _("Benchmark files bring their own goal, which replaces the usual one."),
        advanced=True,
    )
    weight_balance: int = setting(
        1, Integer(), _("Weight of imbalance"), _("For GBACP only."), advanced=True, group="weight"
    )
    weight_avoided: int = setting(
        1, Integer(), _("Weight of a term to avoid"), _("For GBACP only."), advanced=True, group="weight"
    )

    def faults(self) -> list[Fault]:
        faults = []
        for name, least, most in (
            ("min_credits", self.min_credits, self.max_credits),
            ("min_courses", self.min_courses, self.max_courses),
        ):
            if least is not None and most is not None and least > most:
                message = _("The fewest, {least}, is above the most, {most}.", least=least, most=most)
                faults.append(Fault(message, column=name))
        if self.tune_penalty and self.penalty is not None:
            message = _("Either give the price of imbalance or have it found, but not both.")
            faults.append(Fault(message, column="penalty"))
        return faults
