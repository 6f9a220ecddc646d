import pytest

from tests.shapes.lists import answered, cells, load, question, refusal, warnings

PROGRAMME = {
    "activities": "name,seats\nRafting,4\nMosaic,4\nJudo,4\nBaking,4",
    "occurrences": "id,activity,begin,end\n"
    "r9,Rafting,2028-07-03 9:00,2028-07-03 11:00\nr2,Rafting,2028-07-03 14:00,2028-07-03 16:00\n"
    "m9,Mosaic,2028-07-03 9:00,2028-07-03 11:00\nj2,Judo,2028-07-03 14:00,2028-07-03 16:00\n"
    "b,Baking,2028-07-04 9:00,2028-07-04 11:00",
    "children": "name\nNia Roos\nOle Sand",
}


def wishes_in(dataset):
    return " ".join(
        sorted(f"{row['child'][0]}{row['rank']}:{row['occurrence']}" for row in dataset["preferences"])
    )


def wishes(text):
    return wishes_in(load("holiday", PROGRAMME | {"wishes": text}))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Put these in order\nNia Roos,Judo;Mosaic;", "N1:j2 N2:m9"),
        ('Name,Rank them (1 = first choice)\nNia Roos,"1. Judo, 2. Mosaic"', "N1:j2 N2:m9"),
        ("Name,Yours\nNia Roos,Judo > Mosaic\nOle Sand,Mosaic > Judo", "N1:j2 N2:m9 O1:m9 O2:j2"),
        ("Name,Choice 1,Choice 2\nNia Roos,Rafting,Judo", "N1:r2 N1:r9 N2:j2"),
        ("child,activity,rank\nNia Roos,Rafting,2", "N2:r2 N2:r9"),
        ("Name,Block 1 choice 1,Block 2 choice 1\nNia Roos,Mosaic,Rafting", "N1:m9 N1:r2"),
        (
            "Name,Choice 1 block 1,Choice 2 block 1,Choice 1 block 2\nNia Roos,Mosaic,Rafting,Judo",
            "N1:j2 N1:m9 N2:r9",
        ),
        (
            "Name,Block 1 1. Wahl,Block 1 2. Wahl,Block 2 1. Wahl\nNia Roos,Mosaic,Rafting,Judo",
            "N1:j2 N1:m9 N2:r9",
        ),
        (
            "Name,1. Block 1. Wahl,1. Block 2. Wahl,2. Block 1. Wahl\nNia Roos,Mosaic,Rafting,Judo",
            "N1:j2 N1:m9 N2:r9",
        ),
        ("Name,Choice (session A),Choice (session B)\nNia Roos,Mosaic,Rafting", "N1:m9 N1:r2"),
        ("Name,First period first choice,Second period first choice\nNia Roos,Rafting,Judo", "N1:j2 N1:r9"),
        ("Name,Monday afternoon,Tuesday\nNia Roos,Rafting,Baking", "N1:b N1:r2"),
        ("Name,Choice 3 July,Choice 4 July\nNia Roos,Judo,Baking", "N1:b N1:j2"),
        (
            "Name,3 July choice 1,3 July choice 2,Day 2 choice 1\nNia Roos,Judo,Mosaic,Baking",
            "N1:b N1:j2 N2:m9",
        ),
        (
            ",Morning,,Afternoon,\nName,1st choice,2nd choice,1st choice,2nd choice\nNia "
            "Roos,Mosaic,Rafting,Judo,",
            "N1:j2 N1:m9 N2:r9",
        ),
        ('Name,Tick all that apply\nNia Roos,"Mosaic, Judo"', "N1:j2 N1:m9"),
        ("Name,Activity 1,Activity 2\nNia Roos,Judo,Mosaic", "N1:j2 N2:m9"),
        (
            "Name,1st choice,Reason for 1st choice,2nd choice,Was 2nd choice OK?\nNia "
            "Roos,Judo,Baking,Mosaic,yes",
            "N1:j2 N2:m9",
        ),
        ("Name,Day,Choice 1\nNia Roos,Monday,Judo\nNia Roos,Tuesday,Baking", "N1:b N1:j2"),
        ("Name,Choice 1,Choice 2\nNia Roos,Judo,Mosaic\nNia Roos,Baking,", "N1:b N1:j2 N2:m9"),
        ("Name,Judo,Mosaic,Baking\nNia Roos,2,1,\nOle Sand,,,1", "N1:m9 N2:j2 O1:b"),
        ("Name,Rank [Judo],Rank [Mosaic]\nNia Roos,2nd choice,1st choice", "N1:m9 N2:j2"),
        (
            "Name,How much do you like (5 = most)? - Judo,How much do you like (5 = most)? - Mosaic\nNia "
            "Roos,5,3",
            "N1:j2 N3:m9",
        ),
    ],
)
def test_wishes_are_taken_as_they_come(text, expected):
    assert wishes(text) == expected


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        ('Name,What do you like?\nNia Roos,"Mosaic, Judo"', "equal", "N1:j2 N1:m9"),
        ("Name,Favourite,Otherwise\nNia Roos,Judo,Mosaic", "ranked", "N1:j2 N2:m9"),
        ("Name,Choice 1,Backup\nNia Roos,Judo,Mosaic", "ranked", "N1:j2 N2:m9"),
        ("Name,Choice 1,Backup\nNia Roos,Judo,Mosaic", "leave-out", "N1:j2"),
        ("Name,Judo,Mosaic\nNia Roos,4,2\nOle Sand,4,4", "ratings", "N1:j2 N3:m9 O1:j2 O1:m9"),
    ],
)
def test_what_two_colleagues_would_read_differently_is_a_question(text, option, expected):
    assert wishes_in(answered("holiday", PROGRAMME | {"wishes": text}, option)) == expected


def test_of_two_answers_the_later_counts_whatever_the_order_of_the_rows():
    text = "Timestamp,Name,Choice 1\n14/05/2028 18:00,Nia Roos,Judo\n13/05/2028 9:00,ROOS Nia,Mosaic"
    dataset = load("holiday", PROGRAMME | {"wishes": text})
    assert wishes_in(dataset) == "N1:j2"
    assert "in rows 2 and 3. Row 2 counts." in warnings(dataset)


def test_a_choice_named_twice_keeps_its_better_rank():
    dataset = load(
        "holiday", PROGRAMME | {"wishes": "Name,Choice 1,Choice 2,Choice 3\nNia Roos,Judo,Baking,Judo"}
    )
    assert wishes_in(dataset) == "N1:j2 N2:b"
    assert "column Choice 3: This choice is named twice" in warnings(dataset)


def test_a_form_alone_lists_each_child_once_and_keeps_namesakes_apart():
    form = (
        "ID,Start time,Completion time,Name,Age,Choice 1\n1,,2028-05-01 9:00,Nia Roos,8,Judo\n"
        "2,,2028-05-02 9:00,Nia Roos,8,Baking\n3,,2028-05-02 9:05,Ole Sand,7,Judo\n4,,2028-05-03 9:00,Ole "
        "Sand,11,Mosaic"
    )
    dataset = load(
        "holiday", {name: PROGRAMME[name] for name in ("activities", "occurrences")} | {"replies": form}
    )
    assert cells(dataset["children"], "id", "age") == [
        ("Nia Roos", 8),
        ("Ole Sand (1)", 7),
        ("Ole Sand (2)", 11),
    ]
    assert cells(dataset["preferences"], "child", "occurrence") == [
        ("Nia Roos", "b"),
        ("Ole Sand (1)", "j2"),
        ("Ole Sand (2)", "m9"),
    ]


NUMBERED = {
    "activities": "No,name,seats\n1,Rafting,4\n2,Mosaic,4",
    "children": PROGRAMME["children"],
    "wishes": "Name,Choice 1\nNia Roos,1",
}
TIMES = "2028-07-03 9:00,2028-07-03 11:00"


def test_a_number_that_is_the_id_of_an_activity_and_of_an_occurrence_is_a_question():
    texts = NUMBERED | {"occurrences": f"id,activity,begin,end\n1,2,{TIMES}\n2,1,{TIMES}"}
    assert wishes_in(answered("holiday", texts, "activities")) == "N1:2"
    assert wishes_in(answered("holiday", texts, "occurrences")) == "N1:1"


def test_a_number_in_a_wish_never_means_the_position_of_an_occurrence():
    texts = NUMBERED | {"occurrences": f"activity,begin,end\nMosaic,{TIMES}\nRafting,{TIMES}"}
    assert wishes_in(load("holiday", texts)) == "N1:2"
    assert "have no ids" in str(refusal("holiday", texts | {"activities": PROGRAMME["activities"]}))


def test_a_column_of_friends_beside_the_wishes_is_not_passed_over():
    text = "Name,Choice 1,Comes with\nNia Roos,Judo,Ole Sand\nOle Sand,Judo,"
    assert "seems to name people or things" in str(refusal("holiday", PROGRAMME | {"wishes": text}))


def test_wishes_are_read_back_in_their_order():
    *_others, last = load(
        "holiday", PROGRAMME | {"wishes": "Name,Choice 2,Choice 1\nNia Roos,Judo,Baking"}
    ).understood
    assert last.examples == [
        "Nia Roos: first Baking (Tue 4 Jul 2028 09:00), then Judo (Mon 3 Jul 2028 14:00)"
    ]


def test_a_child_who_would_be_a_baby_is_asked_about():
    texts = PROGRAMME | {
        "children": "name,born\nNia Roos,2028-02-01",
        "wishes": "Name,Choice 1\nNia Roos,Judo",
    }
    assert "row 2" in question("holiday", texts).place
    assert cells(answered("holiday", texts, "unknown")["children"], "birthdate") == [None]


@pytest.mark.parametrize(("youngest", "is_asked"), [(10, True), (6, False)])
def test_dates_that_may_be_swapped_are_a_question_only_where_a_limit_depends_on_it(youngest, is_asked):
    texts = PROGRAMME | {
        "activities": PROGRAMME["activities"]
        .replace("seats", "seats,min_age")
        .replace(",4", f",4,{youngest}"),
        "children": "name,born\nNia Roos,2018-02-09\nOle Sand,23/01/2018",
        "wishes": "Name,Choice 1\nNia Roos,Judo",
    }
    assert "swapped" in (question("holiday", texts).text if is_asked else warnings(load("holiday", texts)))


@pytest.mark.parametrize("whose", ["Camper", "Child's name", "Student"])
def test_the_name_of_whoever_filled_in_a_form_is_not_the_childs(whose):
    form = f"ID,Completion time,Name,{whose},Grade in fall,Choice 1\n7,2028-05-01,Eva,Nia Roos,3rd,Judo"
    dataset = load(
        "holiday", {name: PROGRAMME[name] for name in ("activities", "occurrences")} | {"form": form}
    )
    assert (cells(dataset["children"], "id", "grade"), wishes_in(dataset)) == ([("Nia Roos", "3rd")], "N1:j2")


def test_a_matrix_for_each_half_of_the_day_names_that_session():
    assert wishes("Name,Morning [Rafting],Afternoon [Rafting],Age\nNia Roos,2nd,1st,9") == "N1:r2 N2:r9"
