"""Everything that a kind knows about planning, in one object that needs no database."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic

from apps.engine.conflicts import Conflict
from apps.engine.decisions import with_decisions
from apps.engine.desk import Desk
from apps.engine.plans import Move, Rows, Whole
from apps.engine.report.blocks import Block, Figure, Section, Statement
from apps.engine.rule_types import ProblemT
from apps.engine.rules import Evaluation, Finding, Level, Measure, PlanT, Rule, evaluate
from apps.engine.search.state import Search
from apps.engine.settings import Guess, Settings
from apps.engine.waivers import Leeway, Waiver
from apps.sheets.dataset import Dataset, Fault, File, Row
from apps.sheets.schema import Converted, Schema, Table
from apps.text import Names, Ref, Text


@dataclass(frozen=True)
class Inputs:
    """What a problem is built from, whether it comes from files, the database or a snapshot."""

    dataset: Dataset
    settings: Any
    pins: Rows = frozenset()
    """Rows that every plan must have."""
    previous: Rows | None = None
    """An earlier plan, to be changed as little as possible."""
    closed: frozenset[Whole] = frozenset()
    """What is pinned as a whole. It gets no rows beyond the pins and `previous`."""
    waivers: tuple[Waiver, ...] = ()
    """The round's exceptions, the oldest first. Those that stand in `previous` are kept."""
    forced: Rows = frozenset()
    """What a trial must grant."""

    def with_row(self, table: str, row: Row) -> Inputs:
        tables = self.dataset.tables | {table: [*self.dataset[table], row]}
        return dataclasses.replace(self, dataset=dataclasses.replace(self.dataset, tables=tables))


@dataclass(frozen=True)
class Download:
    """A file that a kind makes from a plan, besides `plan.csv` and the report."""

    filename: str
    label: Text
    write: Callable[[Inputs, Rows, Names], bytes]
    """Is given the tables with their names and with the ids of the user's own files."""


@dataclass(frozen=True)
class Doubt:
    """Something that a plan would have to ignore, such as a ban that matches nothing.

    No run starts until it is settled. The plans that exist can still be read.
    """

    message: Text
    column: str
    """Of the row. Without a row, the name of a setting."""
    table: str = ""
    row: Row | None = None
    value: str = ""
    """What matches nothing. It is empty where something is missing, which may yet be filled in."""

    @property
    def fault(self) -> Fault:
        if self.row is None:
            return Fault(self.message, column=self.column, value=self.value)
        return self.row.fault(self.column, self.message, self.value)


class Planner(ABC, Generic[ProblemT, PlanT]):
    """Each kind has one, as `PLANNER` in `apps/<kind>/solver/planner.py`.

    Web pages import that module, so it loads OR-Tools and numba only from within `solve`.
    """

    name: ClassVar[str]
    label: ClassVar[Text]
    description: ClassVar[Text]
    schema: ClassVar[Schema]
    plan_table: ClassVar[Table]
    settings: ClassVar[type[Settings]]
    methods: ClassVar[Mapping[str, Text]]
    showcase: ClassVar[Mapping[str, str]] = {}
    """The settings under which the sample shows most of what the kind can do."""
    downloads: ClassVar[Sequence[Download]] = ()
    plan_formats: ClassVar[tuple[Callable[[File], Converted | None], ...]] = ()
    """Readers of the other formats that a plan may come in."""
    rules: Sequence[Rule[ProblemT, Any, Any]]
    """The only list of the kind's hard rules. Everything else reads them from the problem."""
    terms: Sequence[Measure[ProblemT, PlanT]]
    desk: Desk[ProblemT, PlanT]

    def complete(self, inputs: Inputs) -> Inputs:
        """Adds the rows that settings stand for, before plans and pins are read against the tables."""
        return inputs

    def build(self, inputs: Inputs) -> ProblemT:
        """The problem, with `rules` and without any personal column.

        Raises `BadInput` if settings and data disagree.
        """
        if inputs.closed or inputs.waivers or inputs.forced:
            return with_decisions(self, inputs)
        return self.assemble(inputs)

    @abstractmethod
    def assemble(self, inputs: Inputs) -> ProblemT:
        """The problem of the tables, the settings, the pins and the earlier plan."""

    @abstractmethod
    def waive(self, inputs: Inputs, leeway: Leeway[ProblemT, PlanT]) -> ProblemT:
        """The same, eased for the exceptions. An `EligibilityRule` or a `LimitRule` is eased without it."""

    @abstractmethod
    def arrange(self, problem: ProblemT, rows: Rows) -> PlanT:
        """Any plan, partial and broken ones too, in the shape that the rules read."""

    @abstractmethod
    def levels(self, problem: ProblemT) -> Sequence[Level]: ...

    @abstractmethod
    def solve(self, problem: ProblemT, search: Search) -> None:
        """Offers plans and bounds until the search is over. Raises `Infeasible` if there is no plan."""

    @abstractmethod
    def statements(self, problem: ProblemT, plan: PlanT) -> Iterable[Statement]:
        """Three or four sentences with which every account of a plan begins."""

    def today(self, problem: ProblemT) -> Rows:
        """The plan that is in force, where the tables tell it."""
        return frozenset()

    @abstractmethod
    def headline(self, problem: ProblemT, plan: PlanT) -> Sequence[Figure]:
        """The few figures by which staff judge a plan, and compare it with others."""

    @abstractmethod
    def report(self, problem: ProblemT, plan: PlanT, notes: Mapping[str, Any]) -> Sequence[Section]:
        """What staff look at. `notes` are those of the search that found the plan, if one did."""

    @abstractmethod
    def moves(self, problem: ProblemT, plan: PlanT, subject: Ref) -> Iterable[Move]:
        """The moves and swaps worth considering for one person or course."""

    @abstractmethod
    def explain(self, problem: ProblemT, plan: PlanT, subject: Ref) -> Iterable[Text]:
        """Why one person or course came out as they did, in words that they may read themselves."""

    def explain_to_staff(self, problem: ProblemT, plan: PlanT, subject: Ref) -> Iterable[Text]:
        """The same, with what is confidential."""
        return self.explain(problem, plan, subject)

    def moment(self, problem: ProblemT, plan: PlanT) -> Mapping[str, Any]:
        """Plain JSON values that reasons need of the day of publication, since the tables move on."""
        return {}

    @abstractmethod
    def sample(self, size: int, seed: int) -> Dataset:
        """Believable invented data about `size` people or courses, with names."""

    def guesses(self, inputs: Inputs) -> Mapping[str, Guess]:
        """For each setting that has a question, what the tables suggest."""
        return {}

    def doubts(self, inputs: Inputs) -> Iterable[Doubt]:
        """What must be settled before a run. A round gives only `Kind.checked_together`."""
        return ()

    def assumptions(self, problem: ProblemT) -> Iterable[Text]:
        """What Placet took for granted because nobody said. A summary begins with it."""
        return ()

    def warnings(self, problem: ProblemT) -> Iterable[Finding]:
        """What staff should know about the data, though it prevents no plan."""
        return ()

    def obstacles(self, problem: ProblemT) -> Sequence[Conflict]:
        """The conflicts that show at once, without a solver."""
        return ()

    def overview(self, problem: ProblemT) -> Sequence[Block]:
        """What staff look at before any run."""
        return ()

    def facts(self, problem: ProblemT, plan: PlanT | None) -> Mapping[str, Any]:
        """Further plain JSON values for `summary.json` and `placet check`."""
        return {}

    def anonymous(self, inputs: Inputs) -> Inputs:
        """The same problem with every personal column blank, as a snapshot holds it."""
        tables = {}
        for table in self.schema.tables:
            blanks = {column.name: column.blank for column in table.columns if column.personal}
            rows = inputs.dataset[table.name]
            tables[table.name] = [Row(row | blanks) for row in rows] if blanks else rows
        return dataclasses.replace(inputs, dataset=Dataset(tables))

    def evaluate(self, problem: ProblemT, rows: Rows) -> Evaluation:
        plan = self.arrange(problem, rows)
        return evaluate(problem, plan, rules=problem.rules, terms=self.terms, levels=self.levels(problem))
