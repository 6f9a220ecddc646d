"""What staff do once a plan is published, with the ids of the round's files."""

from django.core import mail
from django.urls import reverse

from apps.engine.plans import Move
from apps.rounds.desk.services import adjust, copy_plan
from apps.rounds.ids import OwnIds
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.models import Booking, Plan
from apps.rounds.publishing.services import accept_changed_data
from apps.rounds.store import Store
from apps.rounds.tables.services import edit_row
from tests.pages import form_on
from tests.support import deliver_all


def adjusted_copy(round, by, removed=(), added=()):
    """Of the published plan."""
    plan, ids = copy_plan(plan=Plan.objects.get(round=round, status="published"), by=by), OwnIds(round)
    columns = [column.name for column in Store(round).kind.planner.plan_table.columns]
    move = Move(
        *(
            frozenset(ids.row(dict(zip(columns, row, strict=True))) for row in rows)
            for rows in (removed, added)
        )
    )
    adjust(plan=plan, version=0, move=move, note="Asked for", by=by)
    return plan


def kept(plan, by):
    plan.refresh_from_db()
    accept_changed_data(plan=plan, version=plan.version, by=by)
    return plan


def press(staff, plan, step):
    """One of the buttons on the plan's page."""
    form = form_on(staff.get(plan.get_absolute_url()), "version")
    return staff.post(form.address, form.data({"step": step}), follow=True)


def change(round, table, id, **values):
    store = Store(round)
    edit_row(
        round=round, table=store.schema[table], pk=store.query(table).get(code=id).pk, values=values, by=None
    )


def page_of_row(round, table, id, name="edit_row"):
    return reverse(name, args=[round.pk, table, Store(round).query(table).get(code=id).pk])


def offers():
    return Booking.objects.filter(state="held").count()


def delivered():
    """What goes out by itself, as the subject and the text by each address's first part."""
    mail.outbox.clear()
    deliver_all()
    found = {each.to[0].partition("@")[0]: f"{each.subject}\n{each.body}" for each in mail.outbox}
    assert len(found) == len(mail.outbox)
    return found


def sent(round):
    """The same once staff have pressed “Send”."""
    send_outbox(round=round, by=None)
    return delivered()
