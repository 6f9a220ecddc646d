import csv
import re

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from apps.classes.models import SchoolClass, Seat
from tests.classes.school import CLASSES, classes_in, import_list, key, page, table
from tests.support import key_of, planned, round_with, solved, words_on

EXPORT = """Niveau;Prénom;Nom;Remarque;Degré;Amis;class
1;Zoé;Rey;=1+1;9;Ben Favre;8A
2;Ben;Favre;;9;;8B
1;Ana;Monod;asthma;9;;8A
1;Dan;Perret;;9;;8B
"""


@pytest.fixture
def plan(staff, organisation):
    groups = "column,value,max_size\nNiveau,1,3\n"
    round = round_with(
        organisation, "classes", students="name,Niveau\nZoé Rey,1\n", classes=CLASSES, groups=groups
    )
    import_list(staff, round, EXPORT)
    return solved(round)


def sheets(response):
    """The rows of each list, without their numbers."""
    bodies = re.findall(r"<tbody>(.*?)</tbody>", response.content.decode())
    return [[re.findall(r"<td>(.*?)</td>", row) for row in body.split("</tr>")[:-1]] for body in bodies]


def test_lists_hold_names_only_unless_more_is_ticked(staff, plan):
    address = page(plan.round, "lists", plan.pk)
    assert sorted(sheets(staff.get(address))) == [
        [["Ana Monod"], ["Dan Perret"]],
        [["Ben Favre"], ["Zoé Rey"]],
    ]
    assert "asthma" not in words_on(staff.get(address))
    assert sorted(
        sheets(staff.get(address, {"column": ["Niveau", "friends", "unknown"], "order": "name"}))
    ) == [
        [["Ana Monod", "", "1"], ["Dan Perret", "", "1"]],
        [["Ben Favre", "", "2"], ["Zoé Rey", "Ben Favre", "1"]],
    ]
    [group] = sheets(staff.get(address, {"of": "groups", "order": "list"}))
    assert [name for name, _place in group] == ["Zoé Rey", "Ana Monod", "Dan Perret"]


def test_the_board_counts_each_class_against_the_ideal_as_the_plan_now_is(staff, plan):
    board = reverse("board", args=[plan.round_id, plan.pk])
    assert words_on(staff.get(board)).count("Class size 2 Niveau") == 2
    Seat.objects.filter(plan=plan).update(class_field=SchoolClass.objects.get(code="A"))
    shown = words_on(staff.get(board))
    assert "Class size 4 (ideal 2) Niveau 1: 3 (ideal 1.5)" in shown
    assert "Class size 0 (ideal 2) Niveau 1: 0 (ideal 1.5)" in shown


def test_the_schools_list_comes_back_under_its_own_headings_with_a_class_column(staff, plan, tmp_path):
    def download(extension):
        address = reverse("download", args=[plan.round_id, plan.pk, f"students-with-classes.{extension}"])
        return staff.get(address).content

    header, first, *others = csv.reader(download("csv").decode("utf-8-sig").splitlines())
    assert header == ["Niveau", "Nom", "Remarque", "Degré", "Amis", "class", "new class"]
    assert first == ["1", "Zoé Rey", "'=1+1", "9", "Ben Favre", "8A", classes_in(plan)["1"]]
    assert len(others) == 3
    (tmp_path / "list.xlsx").write_bytes(download("xlsx"))
    rows = CalamineWorkbook.from_path(tmp_path / "list.xlsx").get_sheet_by_index(0).to_python()
    assert (rows[0], rows[1][2]) == (header, "=1+1")


def one_class(staff, organisation, export):
    round = round_with(organisation, "classes", students="name\nAna Rey\n", classes="id,max_size\nA,9\n")
    import_list(staff, round, export)
    return planned(round, [(row["id"], "A") for row in table(round, "students")])


def test_lists_go_by_family_name_unless_the_schools_order_is_asked_for(staff, organisation):
    plan = one_class(staff, organisation, "name;level\nAna Rey;1\nFavre Morel, Ben;1\nZoé Éluard;1\n")
    address = page(plan.round, "lists", plan.pk)
    assert sheets(staff.get(address)) == [[["Zoé Éluard"], ["Favre Morel, Ben"], ["Ana Rey"]]]
    assert sheets(staff.get(address, {"order": "list"})) == [
        [["Ana Rey"], ["Favre Morel, Ben"], ["Zoé Éluard"]]
    ]


def test_a_column_of_family_names_decides_on_every_list_and_is_no_further_column(staff, organisation):
    export = "Prénom;Nom;level\nAna;Rey;1\nBen;García Zapata;1\nAnne Zoé;Monod;1\n"
    plan, names = one_class(staff, organisation, export), ["Ben García Zapata", "Anne Zoé Monod", "Ana Rey"]

    def download(name):
        return staff.get(reverse("download", args=[plan.round_id, plan.pk, name])).content.decode("utf-8-sig")

    assert sheets(staff.get(page(plan.round, "lists", plan.pk))) == [[[name] for name in names]]
    assert re.findall("|".join(names), staff.get(plan.get_absolute_url()).text)[-3:] == names
    assert re.findall("|".join(names), download("report.html"))[-3:] == names
    assert download("students-with-classes.csv").splitlines()[0] == "Nom,level,class"


def test_a_rule_that_is_given_twice_is_named_in_words(staff, organisation):
    round = round_with(organisation, "classes", students="id,name\n1,Ana Rey\n", classes=CLASSES)
    rule = {"rule": "not_in", "student": key(round, "1"), "classes": [key_of(round, "classes", "A")]}
    staff.post(reverse("add_row", args=[round.pk, "rules"]), rule)
    words = words_on(staff.post(reverse("add_row", args=[round.pk, "rules"]), rule))
    assert ("not in and Ana Rey" in words, "not_in" in words) == (True, False)
