"""A teacher's address stands in the pupil list, and may also have been typed on the page."""

from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.teachers.selectors import teachers_of
from apps.classes.teachers.services import set_addresses
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.store import Store
from apps.rounds.tables.services import edit_row
from tests.support import deliver_all, make_public, planned, round_with


def school(organisation, *teachers):
    rows = "".join(f"p{number},Pupil {number},{each}\n" for number, each in enumerate(teachers))
    return round_with(
        organisation, "classes", students=f"id,name,teacher\n{rows}", classes="id,max_size\nA,9\nB,9\n"
    )


def give_first_pupil(round, teacher):
    pk = Store(round).rows(STUDENTS)[0].pk
    edit_row(round=round, table=STUDENTS, pk=pk, values={"teacher": teacher}, by=None)


def type_address(round, email):
    set_addresses(round=round, addresses=dict.fromkeys(teachers_of(round), email), by=None)


def addresses(round):
    return [each.email for each in teachers_of(round).values()]


def test_a_new_address_in_the_list_replaces_a_typed_one_and_an_empty_one_does_not(organisation):
    round = school(organisation, "Ana Rey <first@example.org>")
    type_address(round, "typed@example.org")
    give_first_pupil(round, "Ana Rey")
    assert addresses(round) == ["typed@example.org"]
    give_first_pupil(round, "Ana Rey <last@example.org>")
    assert addresses(round) == ["last@example.org"]


def test_a_namesake_does_not_bring_back_the_address_that_a_typed_one_replaced(organisation):
    round = school(organisation, *["Ana Rey <wrong@example.org>"] * 2)
    type_address(round, "typed@example.org")
    give_first_pupil(round, "Ana Rey <namesake@example.org>")
    assert addresses(round) == ["namesake@example.org", "typed@example.org"]


def test_a_waiting_result_follows_the_pupils_of_a_teacher_known_only_by_address(
    organisation, owner, mailoutbox
):
    round = school(organisation, "wrong@example.org", "bo@example.org")
    make_public(planned(round, [("p0", "A"), ("p1", "B")]), owner)
    give_first_pupil(round, "right@example.org")
    send_outbox(round=round, by=owner)
    deliver_all()
    told = {each.to[0]: "Pupil 0" in each.body for each in mailoutbox}
    assert told == {"bo@example.org": False, "right@example.org": True}
