"""Lists as schools, departments and online forms really make them."""

from datetime import date, datetime

import pytest

from apps.engine.kinds import planner_of
from apps.sheets.dataset import BadInput, File
from apps.sheets.reading import read

PROGRAMME = {
    "activities": "id,name,max_children\nP,Pony riding,5\nC,Crêpes,5\n",
    "occurrences": "id,activity,begin,end\n"
    "mon,P,2027-10-11 09:00,2027-10-11 12:00\n"
    "tue,P,2027-10-12 09:00,2027-10-12 12:00\n"
    "eat,C,2027-10-11 14:00,2027-10-11 16:00\n",
}
CHILDREN = "id,name,birthdate\n1,Noël Roy,2016-01-02\n2,Zoé Martin,2017-03-25\n"
DEPARTMENT = {
    "courses": "Course code,Course title\nML,Machine Learning\nDB,Databases\n",
    "professors": "id,Title,First name,Last name,expected_credits\nia,Dr,Inês,Almeida,4\n",
    "workload": "course,type,sections,credits\nML,lab,1,2\n",
}


def found_in(kind, **tables):
    files = [File(f"{name}.csv", text.encode()) for name, text in tables.items()]
    return read(planner_of(kind).schema, files)


def cells(rows, *columns):
    return [tuple(row[name] for name in columns) for row in rows]


@pytest.mark.parametrize(
    "export",
    [
        "Timestamp,Child's first name,Child's last name,Child's date of birth,What is your 1st choice?\n"
        "9/1/2027 10:02:11,Zoé,Martin,3/25/2017,Crêpes",
        "Horodateur;Nom de l'enfant;Prénom de l'enfant;Date de naissance de l'enfant;Choix n°1\n"
        "01/09/2027 10:02:11;Martin;Zoé;25/03/2017;Crêpes",
        "ID;Fertigstellungszeit;E-Mail;Name;Vorname des Kindes;Nachname des Kindes;Geburtsdatum;1. Wahl\n"
        "1;01.09.27 10:01:00;anonymous;Anna Martin;Zoé;Martin;25.03.2017;Crêpes",
    ],
)
def test_a_forms_export_gives_the_children_and_their_wishes(export):
    found = found_in("holiday", **PROGRAMME, responses=export)
    assert cells(found["children"], "name", "birthdate") == [("Zoé Martin", date(2017, 3, 25))]
    assert cells(found["preferences"], "occurrence", "rank") == [("eat", 1)]


def test_namesakes_in_a_forms_export_each_keep_the_wishes_of_their_own_row():
    export = "Name,Date of birth,Choice 1\nZoé Martin,2017-03-25,mon\nZoé Martin,2015-06-05,tue"
    found = found_in("holiday", **PROGRAMME, responses=export)
    assert cells(found["preferences"], "child", "occurrence") == [
        ("Zoé Martin (1)", "mon"),
        ("Zoé Martin (2)", "tue"),
    ]


@pytest.mark.parametrize(
    "wishes",
    [
        "ID,Completion time,Name,Choice 1,Choice 2\n1,2027-09-01 10:00,Zoé Martin,tue,eat",
        "Name,Choice 1,Choice 2\nZoé Martin,Pony riding (Tue 12 Oct 9:00-12:00),Crêpes (7-12 years)",
        "Name,Choice 1,Choice 2\nZoé Martin,Pony riding – Tuesday 12 October 2027 09:00–12:00,eat - Crêpes",
        'Name,"Rank [Pony riding, Tuesday]",Rank [Crêpes],Rank [mon]\nZoé Martin,1st choice,2,',
    ],
)
def test_wishes_are_read_as_forms_word_them(wishes):
    found = found_in("holiday", **PROGRAMME, children=CHILDREN, wishes=wishes)
    assert cells(found["preferences"], "child", "occurrence", "rank") == [("2", "tue", 1), ("2", "eat", 2)]


@pytest.mark.parametrize("choice", ["Crêpes (Tuesday)", "Crêpes (advanced)", "Crêpes, Monday 9:00-12:00"])
def test_a_choice_that_says_something_else_is_not_taken_for_the_nearest(choice):
    with pytest.raises(BadInput, match="row 2, column Choice 1: There is no occurrence"):
        found_in("holiday", **PROGRAMME, children=CHILDREN, wishes=f"Name;Choice 1\nZoé Martin;{choice}")


@pytest.mark.parametrize(
    "occurrences",
    [
        "Activity,Date,Time\nP,11.10.2027,9:00-12:30",
        "Activité;Jour;Horaire\nP;lundi 11 octobre 2027;9h à 12h30",
        "Activity,Date,From,To\nP,Mon 11 Oct 2027,9am,12:30 p.m.",
        "Activity,Start Date,Start Time,End Date,End Time\nP,2027-10-11,9:00,2027-10-11,12:30",
    ],
)
def test_days_and_times_may_be_spread_over_columns(occurrences):
    tables = PROGRAMME | {"occurrences": occurrences, "wishes": "child,occurrence,rank\n"}
    found = found_in("holiday", **tables, children=CHILDREN)["occurrences"]
    assert cells(found, "begin", "end") == [(datetime(2027, 10, 11, 9), datetime(2027, 10, 11, 12, 30))]


@pytest.mark.parametrize(
    "ratings",
    [
        "Timestamp,Name,Email,Rate [ML - Machine Learning],Rate [DB - Databases]\n"
        "2027-09-01 10:00,Inês Almeida,ines@example.org,8,-3",
        "Professor,ML Machine Learning,Databases (DB),Comments\nProf. Dr. Inês Almeida,8,-3,Thanks",
        "Nom;Prénom;ML;DB\nAlmeida;Inês;+8;−3",
    ],
)
def test_a_grid_of_ratings_may_come_with_titles_codes_and_comments(ratings):
    found = found_in("teaching", **DEPARTMENT, ratings=ratings)
    assert cells(found["preferences"], "professor", "course", "rate") == [("ia", "ML", 8), ("ia", "DB", -3)]


@pytest.mark.parametrize(
    ("pupils", "left_out"),
    [
        ("Class 3A\nName,Mark\nZoé,4\n\nClass 3B\nName,Mark\nNoël,5", ["Class 3B"]),
        ("Name,Mark\nZoé,4\nNoël,5\nAverage,4.5\nTotal: 2 pupils,", ["Average", "Total: 2 pupils"]),
        ("Name,Mark\n,(1 to 6)\nZoé,4\nNoël,5\nTotal élèves,2", ["(1 to 6)", "Total élèves"]),
        ("Name,Support\nZoé,TRUE\nNoël,FALSE\n,FALSE\n,FALSE", []),
    ],
)
def test_titles_units_totals_and_unused_tick_boxes_are_no_pupils(pupils, left_out):
    found = found_in("classes", pupils=pupils)
    assert [row["name"] for row in found["students"]] == ["Zoé", "Noël"]
    assert [warning.message.values["value"] for warning in found.warnings] == left_out


def test_a_list_that_is_numbered_further_than_it_is_filled_ends_at_its_last_pupil():
    dataset = found_in("classes", pupils="No,Name\n1,Zoé\n2,\n3,")
    assert cells(dataset["students"], "name") == [("Zoé",)]
    assert str(dataset.warnings[0]).startswith("pupils.csv, row 3: 2 rows hold nothing but their number")


@pytest.mark.parametrize(
    "pupils",
    [
        "Name,Friend 1,Friend 2\nZoé Martin,Noël Roy,Léa Roy\nNoël Roy,,\nLéa Roy,,",
        "Nom;Amis\nZoé Martin;Noël Roy et Léa Roy\nNoël Roy;aucun\nLéa Roy;",
    ],
)
def test_friends_may_stand_in_numbered_columns_or_in_a_sentence(pupils):
    assert cells(found_in("classes", pupils=pupils)["students"], "friends") == [
        (("Noël Roy", "Léa Roy"),),
        ((),),
        ((),),
    ]


def test_a_first_name_alone_is_not_guessed_but_suggested():
    with pytest.raises(BadInput, match="Did you mean “Noël Roy-Dupont”"):
        found_in("classes", pupils="Name,Friends\nZoé Martin,Noël\nNoël Roy-Dupont,")


def test_a_catalogue_may_word_its_requisites_and_credits():
    catalogue = (
        "Title,Credits,Code,Prerequisites\nCalculus,4 ECTS,MATH 101,None\nSets and Logic,3 cr,CS 101,-\n"
        "Proofs,3,CS 102,Sets and Logic\nData,3,CS 201,MATH101 and CS-101\nTotal Quality,3,,\n"
    )
    assert cells(found_in("curriculum", catalogue=catalogue)["courses"], "credits", "prerequisites") == [
        (4, ()),
        (3, ()),
        (3, ("CS 101",)),
        (3, ("MATH 101", "CS 101")),
        (3, ()),
    ]
