"""What a kind tells the pages, on top of its planner. Each has one, as `KIND` in `apps/<kind>/kind.py`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from django.conf import settings
from django.urls import reverse

from apps.addresses import usable
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import PlanRow, Rows
from apps.engine.report.blocks import Figure
from apps.engine.settings import Settings
from apps.rounds.models import Answer, Booking, EnteredBy, Line, Plan, Record, Round
from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.readers import Reader
from apps.text import Ref, Sayable, Text, _

if TYPE_CHECKING:
    from apps.rounds.plans.selectors import OpenPlan
    from apps.rounds.tables.changes import Changes
    from apps.rounds.tables.drafts import Draft


class Stage(Enum):
    """The steps of the work, which are the entries of a round's menu. Every page is inside one."""

    OVERVIEW = _("Overview")
    IMPORT = _("Import")
    PREPARE = _("Prepare the data")
    COLLECT = _("Collect answers")
    GOALS = _("Set the goals")
    PLAN = _("Make plans")
    TELL = _("Send mail")
    AFTERWARDS = _("Run the season")
    TEAM = _("Team and log")


@dataclass(frozen=True)
class Link:
    label: Sayable
    href: str
    count: int | None = None


@dataclass(frozen=True)
class Step:
    """Something to do, on a round's home page."""

    key: str
    title: Sayable
    text: Sayable
    done: bool | None
    """None for what can be left out, or where nobody can tell."""
    link: Link
    is_urgent: bool = False
    """Whether it needs somebody now. The others come in order, and a later one makes them unnecessary."""


@dataclass
class Participant:
    subject: str
    """What stands for them in roles and addresses: usually the permanent key of their row."""
    name: str
    email: str
    other_emails: tuple[str, ...] = ()
    """Those who answer along with them, and get the same mail: a second guardian, say."""
    title: Sayable = None
    """What letters call them, if their `name` has words that depend on the language."""
    faulty_email: str = ""
    """What stands in the place of their address, if no mail can go there. `email` is then empty."""

    def __post_init__(self) -> None:
        address = usable(self.email)
        if self.email and not address:
            self.faulty_email = self.email
        self.email, self.other_emails = address, tuple(filter(None, map(usable, self.other_emails)))

    @property
    def addresses(self) -> list[str]:
        """All of them, as accounts have them."""
        return [email.lower() for email in (self.email, *self.other_emails) if email]


@dataclass(frozen=True)
class Result:
    """What a plan means for one participant."""

    lines: Sequence[Sayable] = ()
    """All of it, as the lines of a letter."""
    facts: Sequence[Text | Ref] = ()
    """Each thing that they count on, in words that stand alone, with rows named by `Ref`.

    They are told of the facts that come and go. A bare `Ref` says only that the result covers that row.
    """
    opening: Text | None = None
    """What leads in to the `lines` in a letter."""
    about_the_page: Text | None = None
    """What a mail says in the end about its link."""


Matter = tuple[str, str]
"""A letter's recipient and its topic."""


class Audience(ABC):
    """Those who answer in a browser. The kind has a page `answer` for each, before and after publication."""

    label: ClassVar[Text]
    singular: ClassVar[Text]
    request: ClassVar[Text]
    """What they are asked to do, as a sentence of the invitation."""
    hands_on: ClassVar[bool] = True
    """Whether their results are about others, such as pupils, who can pass to another participant."""

    @abstractmethod
    def participants(self, round: Round) -> Sequence[Participant]: ...

    @abstractmethod
    def results(self, plan: OpenPlan) -> Mapping[str, Result]:
        """By subject. Those whom the plan does not concern are left out."""

    def answered(self, round: Round) -> set[str]:
        """The subjects who count as having answered, wherever that is told."""
        return set(Answer.objects.filter(round=round).values_list("subject", flat=True))

    def concerned(self, round: Round, row: Ref) -> Collection[str]:
        """The subjects who answer for a row, and get the mail about it."""
        return [row.id]

    def settled(self, round: Round, matters: Collection[Matter]) -> Iterable[Matter]:
        """Those of the matters about which a letter would no longer be true."""
        return ()

    def opens_at(self, round: Round) -> datetime | None:
        """A time on the round's clock before which nobody can answer, whatever the phase."""
        return None

    def addresses(self, round: Round) -> Mapping[str, Sequence[str]]:
        """Each participant's addresses, by subject. Any other address loses its access and its mail."""
        return {each.subject: each.addresses for each in self.participants(round)}

    def access_ended(self, round: Round, subjects: Collection[str]) -> None:  # noqa: B027
        """Is told whose pages somebody has lost, so that it can renew the secret links that were on them."""

    def page(self, round: Round, subject: str) -> str:
        return reverse(f"{round.kind}:answer", args=[round.pk, subject])

    def contacts_page(self, round: Round) -> str:
        """Where staff enter the participants' addresses."""
        return round.get_absolute_url()


class Kind:
    planner: ClassVar[Planner[Any, Any]]
    models: ClassVar[Mapping[str, type[Record]]]
    """The model of each table, by the table's name."""
    line_model: ClassVar[type[Line]]
    subjects: ClassVar[str]
    """The table of those whom a plan is about. Each has a page that explains their outcome."""
    lasting: ClassVar[Sequence[str]]
    """The tables that a copy of a round keeps."""
    impersonal: ClassVar[Sequence[str]] = ()
    """The tables that are about nobody. They alone outlast the round's retention period."""
    checked_together: ClassVar[Sequence[str]]
    """The tables that checks across rows, doubts and guesses read. An edit of another reads only its rows."""
    checked_by_row: ClassVar[Sequence[str]] = ()
    """Further tables that `faults` reads, where each row can be judged without the others."""
    answered: ClassVar[Mapping[str, Sequence[str]]] = {}
    """By table, what participants fill in for somebody whom staff have listed, besides further columns."""
    sample_size: ClassVar[int]
    sample_name: ClassVar[Text]
    worth_trying: ClassVar[Text]
    """What the demo suggests doing with the sample's plan."""
    demo_publishes: ClassVar[bool] = False
    stages: ClassVar[Mapping[str, Stage]] = {}
    """Where the menu has a table, if not under `Stage.PREPARE`."""
    manual: ClassVar[Mapping[str, str]] = {}
    """Parts of the manual, each with the names of its pages. The last is for all the others."""
    listed: ClassVar[Mapping[str, Sequence[str]]] = {}
    """The columns that a table's list shows, where all of them would be too many."""
    hidden_settings: ClassVar[Sequence[str]] = ()
    """Settings that the common page leaves out, since the kind has a page of its own for them."""
    surveying: ClassVar[Sequence[str]] = ()
    """Settings with which a run looks for alternatives, and so need not stay close to the bookings."""
    remedies_last: ClassVar[bool] = False
    """Whether the figures that remedies set are carried into the next round."""
    audience: ClassVar[Audience | None] = None
    note_on_readers: ClassVar[Text | None] = None
    """What an import's preview says about those who may come to read a further column."""
    other_files: ClassVar[Text | None] = None
    """What the import page says about the formats that it reads besides spreadsheets."""

    def faults(self, round: Round, dataset: Dataset, settings: Settings) -> Iterable[Fault]:
        """Where sound tables could not be planned with these settings. No edit may bring in such a fault."""
        return ()

    def oddities(self, draft: Draft) -> Iterable[Fault]:
        """The values that are probably slips. Forms ask before they save one, and imports warn."""
        return ()

    def follow_edits(self, draft: Draft) -> None:
        """Adds the edits that follow from a draft's own, where rows refer to each other by a word."""

    def called_off(self, draft: Draft) -> Collection[PlanRow]:
        """What can no longer be booked after a draft, though the rows that it refers to stay.

        Each is given by permanent keys, as the cells that follow the subject in a plan's row.
        """
        return ()

    def follow_bookings(self, round: Round) -> None:
        """Brings into line what depends on the confirmed bookings, in the transaction that changes them."""

    def offers_withdrawn(self, round: Round, offers: Sequence[Booking]) -> None:
        """Is told of offers that are about to end, through no doing of their holders."""

    def before_a_run(self, round: Round) -> Sequence[Step]:
        """What staff should see to first, since a run would not count it."""
        return ()

    def derived(self, table: str) -> Callable[[Inputs, Row], Sequence[Figure]] | None:
        """What follows from a row, shown in the table's list and while its form is filled in."""
        return None

    def readers_of_further_columns(self, round: Round, inputs: Inputs) -> Mapping[str, Sequence[Reader]]:
        """By heading, whom staff have let read columns that no table names. The others are staff's alone."""
        return {}

    def currency(self, round: Round) -> str:
        return ""

    def links(self, round: Round) -> Mapping[Stage, Sequence[Link]]:
        """The kind's own pages for staff."""
        return {}

    def plan_links(self, plan: Plan) -> Sequence[Link]:
        """The kind's own pages about a plan."""
        return ()

    def plan_notices(self, plan: OpenPlan) -> Sequence[Link]:
        """What staff should know as they read a plan, each with the page that tells more."""
        return ()

    def notes(self, round: Round) -> Mapping[str, str]:
        """By permanent key, what a plan's subjects have written for those who plan. Only staff read it."""
        return {}

    def row_links(self, round: Round, table: str, pk: int) -> Sequence[Link]:
        """The kind's own pages about a row of one of its tables."""
        return ()

    def steps(self, round: Round, common: Sequence[Step]) -> Sequence[Step]:
        return common

    def finish_sample(self, round: Round) -> None:
        """Adds what sample data needs besides its tables."""

    def saved(self, round: Round, changes: Mapping[str, Changes], entered_by: EnteredBy | None) -> None:
        """Is shown what has just become of each table that changed, within the same transaction."""

    def settings_changed(self, round: Round, before: Any) -> None:
        """Stores the rows that new settings stand for, within their transaction. May raise `BadInput`."""

    def copied(self, source: Round, round: Round) -> None:
        """Brings over what a copy of a round needs besides its tables."""

    def for_repair(self, round: Round, inputs: Inputs) -> Inputs:
        """What a run solves when it must stay close to `inputs.previous`."""
        return inputs

    def imported(self, round: Round, dataset: Dataset) -> None:
        """Is given the round's tables within each import. Rows from the files have their `origin`."""

    def after_import(self, round: Round) -> str:
        """The page that an import leads to."""
        return round.get_absolute_url()

    def for_download(self, round: Round, inputs: Inputs) -> Inputs:
        """What the planner's own downloads are written from."""
        return inputs

    def sweep(self) -> None:
        """Called every few seconds, outside any scope, to pick up background work that was lost."""

    def carry_over(
        self, source: Round, dataset: Dataset, settings: Settings, published: Rows | None
    ) -> Dataset:
        """What the next round starts with. Rows have the users' own ids, and no stopgaps."""
        return Dataset({name: dataset[name] for name in self.lasting})


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"apps.{name}.kind").KIND
    return kind


def kind_of(round: Round) -> Kind:
    return kind_named(round.kind)


def all_kinds() -> list[Kind]:
    return [kind_named(name) for name in settings.KINDS]
