import ast
import inspect
import re

from apps.accounts.models import Mail
from apps.rounds.locking import changing
from apps.rounds.tables.services import fill
from apps.sheets.dataset import Dataset
from apps.teaching.models import Professor, Workload
from apps.teaching.second_person import WORDINGS
from apps.teaching.solver.explain import handover, reasons
from apps.teaching.solver.inputs.tables import PREFERENCES, PROFESSORS, RULES
from apps.teaching.solver.rules.constraints import Present, Qualified
from tests.support import words_on
from tests.teaching.department import PLAN, field, page, publish, type_in


def mail_to(code):
    return Mail.objects.filter(membership__user__email=f"{code}@example.org").latest("pk").body


def test_there_is_no_result_before_publication(round, ada):
    assert ada.get(page(round, "classes")).status_code == 404
    assert ada.get(page(round, "distribution")).status_code == 404


def test_professors_are_told_their_classes_and_whether_their_credits_were_reached(round, ada, owner):
    publish(round, owner, *PLAN)

    assert "- Learning (lecture) in semester 1, sections: 2" in mail_to("ada")
    assert "7.5, which is 1.5 short of the 9 expected" in mail_to("ada")
    assert "reached: 9, which is 2 over the 7 expected" in mail_to("bob")
    assert "reached: exactly the 3 expected" in mail_to("cy")
    words = words_on(ada.get(page(round, "answer")))
    assert "1.5 short of the 9 expected" in words
    assert "Learning (lab) Semester 1 North With Bob Best 1 1.5" in words


def test_the_whole_distribution_can_be_read(round, ada, owner):
    publish(round, owner, *PLAN)
    words = words_on(ada.get(page(round, "distribution")))
    assert "Databases (lecture) Cy Cole 1 3 1 North" in words
    assert "Learning (lab) Bob Best 4 6 1 North" in words


def test_the_result_follows_the_tables_and_a_late_professor_has_none(round, ada, staff, owner):
    publish(round, owner, *PLAN)
    Professor.objects.filter(code="ada").update(expected_credits=1)
    fill(round=round, dataset=Dataset({"professors": [PROFESSORS.row(id="di", expected_credits=3)]}))
    assert "5 over the 1 expected" in words_on(ada.get(page(round, "classes")))
    assert "published before you joined" in words_on(staff.get(page(round, "classes", "di")))


def test_no_hidden_rating_or_rule_can_be_read_from_a_result(round, ada, owner):
    def seen():
        pages = (words_on(ada.get(page(round, name))) for name in ("classes", "distribution"))
        return [*(re.sub(r"version \d", "", words) for words in pages), mail_to("ada")]

    publish(round, owner, *PLAN)
    before = seen()
    hidden = [
        PREFERENCES.row(professor="ada", source="department", course="ML", rate=-9),
        PREFERENCES.row(professor="bob", course="ML", rate=7),
    ]
    required = RULES.row(rule="require", professor="ada", course="ML")
    fill(round=round, dataset=Dataset({"preferences": hidden, "rules": [required]}))
    publish(round, owner, *PLAN)
    assert seen() == before


def test_a_professor_learns_where_a_course_they_asked_for_went(round, ada, owner):
    type_in(ada, page(round, "ratings"), {field(round, course="RO"): "9"})
    publish(round, owner, *PLAN)
    assert "Robotics (lecture) went to Bob Best." in words_on(ada.get(page(round, "answer")))


def test_a_professor_reads_you_where_staff_read_the_name(round, ada, staff, owner):
    type_in(ada, page(round, "ratings"), {field(round, course="RO"): "9"})
    publish(round, owner, *PLAN)
    own, theirs = (
        words_on(each.get(page(round, "classes"))).partition("Why this")[2] for each in (ada, staff)
    )
    assert "You teach 7.5 credits, 1.5 less than the 9 expected." in own
    assert "Ada" not in own + mail_to("ada").removeprefix("Dear Ada")
    assert "Ada Ames teaches 7.5 credits, 1.5 less than the 9 expected." in theirs


def test_each_reason_that_names_its_professor_has_a_second_person():
    def templates(*sources):
        nodes = (node for each in sources for node in ast.walk(ast.parse(inspect.getsource(each))))
        calls = (n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) in ("_", "ngettext"))
        texts = (each.args[0].value for each in calls if isinstance(each.args[0], ast.Constant))
        return {text for text in texts if "{professor}" in text}

    assert templates(reasons, handover.in_public, Qualified) <= WORDINGS.keys()
    assert WORDINGS.keys() <= templates(reasons, handover.in_public, Qualified, Present)


def test_a_reason_speaks_of_the_day_of_publication(round, ada, owner):
    type_in(ada, page(round, "ratings"), {field(round, course="RO"): "9"})
    publish(round, owner, *PLAN)
    with changing(round):
        Workload.objects.filter(course__code="RO").update(hours_per_week=9)
    assert "above the limit" not in words_on(ada.get(page(round, "classes")))
