"""What is done in a round and what comes next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from django.urls import reverse

from apps.accounts.delivery import has_mail_server
from apps.rounds.bookings.selectors import booked_breaches
from apps.rounds.kinds import Link, Step, kind_of
from apps.rounds.mail.outbox import update_outbox
from apps.rounds.mail.paper import waiting_letters
from apps.rounds.mail.selectors import failed_notices, held_notices, printed_notices
from apps.rounds.models import Comment, Phase, Plan, Round, Run
from apps.rounds.plans.selectors import listed_plans
from apps.rounds.runs.readiness import Readiness
from apps.rounds.selectors import missing_tables, row_counts
from apps.text import Text, _, ngettext


def checklist(round: Round, plan: Plan | None) -> Sequence[Step]:
    """`plan` is the round's foremost."""
    update_outbox(round)
    steps = [
        _data(round),
        _settings(round),
        *_answers(round),
        *_doubts(round),
        _run(round, plan),
        *_comments(round),
        *_sent_back(round, plan),
        *_publishing(round, plan),
        *_breaches(round),
        *_paper_letters(round),
    ]
    own, printed = list(kind_of(round).steps(round, steps)), list(_printed_mail(round))
    # Until there is a mail server, sending the printed mail cannot be the next thing to do.
    return [*_failed_mail(round), *(printed + own if has_mail_server() else own + printed)]


def due(round: Round, steps: Sequence[Step]) -> list[Step]:
    """What needs somebody now, in a round that is under way: what is urgent, and the next step in order."""
    keys = [step.key for step in steps]
    is_planning = round.phase != Phase.COLLECTING or "answers" not in keys or steps[keys.index("run")].done
    ahead = steps[keys.index("run" if is_planning else "answers") :]
    coming = next((step for step in ahead if step.done is False and not step.is_urgent), None)
    asking = "answers" if round.phase == Phase.COLLECTING else None
    return [s for s in steps if s.done is False and (s.is_urgent or s is coming or s.key == asking)]


def _link(round: Round, label: Text, name: str) -> Link:
    return Link(label, reverse(name, args=[round.pk]))


def _failed_mail(round: Round) -> Iterator[Step]:
    if failed := failed_notices(round).count():
        text = ngettext("{count} mail could not be sent.", "{count} mails could not be sent.", failed)
        yield Step(
            "mail",
            _("Look at the mail that failed"),
            text,
            False,
            _link(round, _("Outbox"), "outbox"),
            is_urgent=True,
        )


def _printed_mail(round: Round) -> Iterator[Step]:
    if printed := printed_notices(round).count():
        text = ngettext(
            "{count} mail was not delivered, because no mail server was set.",
            "{count} mails were not delivered, because no mail server was set.",
            printed,
        )
        title = _("Send the mail that was only printed")
        yield Step("printed", title, text, False, _link(round, _("Outbox"), "outbox"), is_urgent=True)


def _data(round: Round) -> Step:
    counts = row_counts(round)
    if missing := tuple(table.label for table in missing_tables(round, counts)):
        text = _("Import your spreadsheets, or type the rows in. Still empty: {tables}.", tables=missing)
    else:
        tables = [table for table in kind_of(round).planner.schema.tables if table.required]
        text = _(
            "{counts}.", counts=tuple(_("{table}: {n}", table=t.label, n=counts[t.name]) for t in tables)
        )
    return Step("data", _("Bring in the data"), text, not missing, _link(round, _("Import files"), "upload"))


def _settings(round: Round) -> Step:
    text = _("Say what a good plan is. The defaults suit most rounds.")
    return Step(
        "settings",
        _("Look over the settings"),
        text,
        round.settings_reviewed,
        _link(round, _("Settings"), "settings"),
    )


def _answers(round: Round) -> Iterator[Step]:
    if audience := kind_of(round).audience:
        subjects = {participant.subject for participant in audience.participants(round)}
        answered = subjects & audience.answered(round)
        if answered or round.phase != Phase.SETUP:
            text = _("{answered} of {all} have answered.", answered=len(answered), all=len(subjects))
        else:
            text = _("Invite them by mail. Skip this if your files hold their answers already.")
        is_closed = round.phase not in (Phase.SETUP, Phase.COLLECTING)
        done = bool(answered) and (is_closed or answered == subjects)
        title = _("{people}: collect their answers", people=audience.label)
        yield Step("answers", title, text, done, _link(round, _("Answers"), "answers"))


def _doubts(round: Round) -> Iterator[Step]:
    if doubts := Readiness(round).doubts:
        link = _link(round, _("Data check"), "check")
        yield Step(
            "doubts", _("Settle what a plan would have to ignore"), doubts[0][0], False, link, is_urgent=True
        )


def _run(round: Round, plan: Plan | None) -> Step:
    title = _("Make a plan")
    if run := Run.objects.filter(round=round, ended_at=None).only("round").last():
        return Step(
            "run", title, _("A run is under way."), False, Link(_("Watch it"), run.get_absolute_url())
        )
    text = ngettext("There is {count} plan.", "There are {count} plans.", listed_plans(round).count())
    if not plan:
        text = _("Placet searches for the best plan while you watch. You can do this as often as you like.")
    return Step("run", title, text, plan is not None, _link(round, _("Make a plan"), "new_run"))


def _comments(round: Round) -> Iterator[Step]:
    waiting = Counter(
        each.plan for each in Comment.objects.filter(round=round, resolved_at=None).select_related("plan")
    )
    for plan, count in waiting.items():
        text = ngettext("{count} comment is not resolved.", "{count} comments are not resolved.", count)
        title = _("Read the comments on “{plan}”", plan=plan.name)
        link = Link(_("Comments"), f"{plan.get_absolute_url()}#comments")
        yield Step(f"comments_{plan.pk}", title, text, False, link, is_urgent=True)


def _sent_back(round: Round, foremost: Plan | None) -> Iterator[Step]:
    """Until it is submitted again, or a later plan is."""
    overtaking = foremost.pk if foremost and foremost.status != Plan.Status.DRAFT else 0
    for plan in Plan.objects.filter(round=round, sent_back=True, pk__gt=overtaking).order_by("pk"):
        link = Link(_("Open “{plan}”", plan=plan.name), plan.get_absolute_url())
        title = _("“{plan}” was sent back", plan=plan.name)
        yield Step(
            f"sent_back_{plan.pk}",
            title,
            plan.comment or _("Adjust it, and submit it again."),
            False,
            link,
            is_urgent=True,
        )


def _breaches(round: Round) -> Iterator[Step]:
    """A rule that was broken with a note is somebody's decision."""
    if found := booked_breaches(round):
        text = ngettext(
            "The bookings break a rule in {count} place.",
            "The bookings break rules in {count} places.",
            len(found.rows),
        )
        is_decided = all(note for _rule, _message, note in found.rows)
        link = _link(round, _("Data check"), "check")
        yield Step("breaches", _("Look at the broken rules"), text, is_decided, link, is_urgent=True)


def _paper_letters(round: Round) -> Iterator[Step]:
    if count := waiting_letters(round):
        text = ngettext(
            "{count} letter is for somebody without an email address.",
            "{count} letters are for people without an email address.",
            count,
        )
        yield Step(
            "paper",
            _("Print the letters"),
            text,
            False,
            _link(round, _("Letters"), "paper_letters"),
            is_urgent=True,
        )


def _publishing(round: Round, plan: Plan | None) -> Iterator[Step]:
    status = plan.status if plan else Plan.Status.DRAFT
    link = Link(_("Open “{plan}”", plan=plan.name), plan.get_absolute_url()) if plan else None
    link = link or _link(round, _("Plans"), "plans")
    text = _("Read it, ask why, adjust it and download it.")
    yield Step("review", _("Review the plan"), text, status != Plan.Status.DRAFT, link)
    text = _("An owner approves the plan and makes it the official one.")
    yield Step("publish", _("Approve and publish"), text, status == Plan.Status.PUBLISHED, link)
    if waiting := held_notices(round).filter(mail__error="").count():
        text = ngettext(
            "{count} mail waits for you to read it.", "{count} mails wait for you to read them.", waiting
        )
        yield Step(
            "outbox", _("Send the results"), text, False, _link(round, _("Outbox"), "outbox"), is_urgent=True
        )
