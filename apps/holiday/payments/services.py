from __future__ import annotations

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext

from apps.accounts.delivery import by_mail
from apps.accounts.models import User
from apps.holiday import ledger, topics
from apps.holiday.catalogue.season import clock, season_of
from apps.holiday.families.letters import write_to_family
from apps.holiday.models import Entry, Family
from apps.holiday.payments.posting import post_entries
from apps.holiday.payments.selectors import Bill, bill_of, bills
from apps.rounds.locking import locked, log
from apps.rounds.models import Round
from apps.text import Sayable, _, in_currency, ngettext
from apps.ui.refusals import Refused

REMINDER_PAUSE = timedelta(days=1)


def record_payment(*, family: Family, amount: Decimal, day: date, note: str = "", by: User) -> None:
    round = family.round
    with locked(round):
        payment = Entry(kind=Entry.Kind.PAYMENT, amount=amount, day=day, note=note, by=by)
        payment.family, payment.account = family, family.reference
        ledger.enter(round, [payment])
        paid = in_currency(amount, payment.currency)
        log(round, by, _("Noted {amount} paid for {reference}.", amount=paid, reference=family.reference))


def mark_paid(*, family: Family, by: User) -> None:
    """Notes that all that is due has come in today. A second click does no harm."""
    with locked(family.round):
        if (due := bill_of(family).due) <= 0:
            raise Refused(gettext("This family owes nothing."))
        record_payment(family=family, amount=due, day=clock(family.round).date(), by=by)


def reverse_payment(*, payment: Entry, by: User) -> None:
    """For one that was noted in error. The ledger keeps it, beside its reversal."""
    round = payment.round
    with locked(round):
        if not ledger.standing(round, Entry.Kind.PAYMENT).filter(pk=payment.pk).exists():
            raise Refused(gettext("This payment has been taken back or moved meanwhile."))
        ledger.enter(round, [ledger.reversal(payment)])
        what = {"amount": in_currency(payment.amount, payment.currency), "reference": payment.account}
        log(round, by, _("Took back a payment of {amount} for {reference}.", **what))


def set_reduced(*, family: Family, reduced: bool, by: User) -> None:
    with locked(family.round):
        family.reduced = reduced
        family.save(update_fields=["reduced"])
        post_entries(family.round)
        log(family.round, by, _("Changed the rate for {reference}.", reference=family.reference))


def to_remind(bill: Bill) -> bool:
    last = bill.household.family.reminded_at
    rested = last is None or last < timezone.now() - REMINDER_PAUSE
    return bill.due > 0 and rested


def send_reminders(*, round: Round, by: User) -> int:
    """Writes to the families who owe something, to each at most once a day."""
    with locked(round):
        season, late = season_of(round), list(filter(to_remind, bills(round)))
        for bill in late:
            family = bill.household.family
            due = in_currency(bill.due, season.currency)
            lines: list[Sayable] = [_("{amount} is still to be paid.", amount=due)]
            if season.pay_by:
                lines.append(_("It is due on {day}.", day=season.pay_by))
            lines += [_("Please quote the reference {reference}.", reference=family.reference), ""]
            lines.append(season.how_to_pay)
            topic = topics.payment(bill.due, season.currency)
            write_to_family(
                round, bill.household, _("payment reminder"), lines, topic=topic, else_on_paper=True
            )
            Family.objects.filter(pk=family.pk).update(reminded_at=timezone.now())
        count = len(late)
        reminded = ngettext("Reminded {count} family to pay.", "Reminded {count} families to pay.", count)
        log(round, by, by_mail(reminded, count))
    return count
