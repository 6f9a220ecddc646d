"""Whatever refers to a row follows it through a new name, a download and next year's copy."""

from importlib import import_module

import pytest
from django.apps import apps
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django_scopes import scopes_disabled

from apps.holiday.bookings.organising import cancel_occurrence
from apps.holiday.catalogue.programme import Programme
from apps.holiday.models import Occurrence
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.desk.pins import pin
from apps.rounds.lines import pins_of
from apps.rounds.models import Plan
from apps.rounds.plans.downloads import files_of
from apps.rounds.services import change_settings, copy_round
from apps.rounds.store import Store
from apps.teaching.models import Workload
from tests.holiday import season
from tests.pages import form_on
from tests.rounds.importing import answer, apply, upload
from tests.support import hand_made_plan, make_public, planned, round_with, rows_in, sample_round, words_on

DEPARTMENT = {
    "courses": "id,name\nML,Learning\nRO,Robots\n",
    "professors": "id,name,expected_credits\nada,Ada,3\nbob,Bob,3\n",
    "workload": "course,type,sections,credits\nML,lab,1,3\nRO,lab,1,3\n",
    "preferences": "professor,course,type,rate\nada,ML,lab,5\nada,RO,lab,1\nbob,,lab,-2\n",
    "rules": "rule,professor,course,type\nforbid,bob,ML,labs\n",
    "last_year": "professor,course,type\nada,ML,lab\n",
}
DEGREE = {
    "lecturers": "id,name,email\nN,Nadia,nadia@example.org\n",
    "courses": (
        "id,name,credits,term,prerequisites,lecturer,offered,curricula,catalogue_number\n"
        "ALG,Algebra,6,1,,N,1,,101\nCAL,,6,1,,,,,\n"
        "OPT,Optics,3,2,ALG or CAL,N,2,Physics,\nSEM,Seminar,3,2,ALG,,,Maths,\nSE2,Seminar,3,2,,,,Physics,\n"
    ),
}
TERMS = {("ALG", 1), ("CAL", 1), ("OPT", 2), ("SEM", 2), ("SE2", 2)}


def types_in(round, table):
    return sorted((row["course"] or "", row["type"]) for row in Store(round, "code").dataset[table])


def rename_in_a_form(staff, round):
    lab = Workload.objects.get(course__code="ML")
    form_on(staff.get(reverse("edit_row", args=[round.pk, "workload", lab.pk]))).send(type="practical")


def rename_in_a_file(staff, round):
    preview = upload(staff, round, workload=DEPARTMENT["workload"].replace("ML,lab", "ML,practical"))
    answer(staff, preview, "The same as lab")
    apply(staff, preview)


@pytest.mark.parametrize("rename", [rename_in_a_form, rename_in_a_file])
def test_bans_ratings_pins_and_published_sections_follow_a_class_types_new_name(
    staff, organisation, owner, rename
):
    round = round_with(organisation, "teaching", **DEPARTMENT)
    plan = planned(round, {("ada", "ML", "lab", 1), ("bob", "RO", "lab", 1)})
    make_public(plan, owner)
    pin(round=round, rows=booked_rows(Store(round)), by=owner)
    rename(staff, round)
    assert types_in(round, "workload") == [("ML", "practical"), ("RO", "lab")]
    assert types_in(round, "rules") == types_in(round, "last_year") == [("ML", "practical")]
    assert types_in(round, "preferences") == [
        ("", "lab"),
        ("", "practical"),
        ("ML", "practical"),
        ("RO", "lab"),
    ]
    assert (
        rows_in(plan)
        == booked_rows(Store(round, "code"))
        == {("ada", "ML", "practical", 1), ("bob", "RO", "lab", 1)}
    )
    assert pins_of(Store(round)) == booked_rows(Store(round))


def sent_in(staff, page, round, download, **more):
    name = download["Content-Disposition"].rpartition('="')[2].strip('"')
    files = {"uploads": [SimpleUploadedFile(name, download.content)]}
    return staff.post(reverse(page, args=[round.pk]), files | more, follow=True)


def download_of(staff, plan, filename):
    return staff.get(reverse("download", args=[plan.round_id, plan.pk, filename]))


@pytest.mark.parametrize("filename", ["degree-plan.csv", "degree-plans.zip"])
def test_a_degree_plan_comes_back_whole(staff, organisation, filename):
    round = round_with(organisation, "curriculum", **DEGREE)
    change_settings(round=round, texts={"terms": "4", "terms_per_year": "4"}, by=None)
    download = download_of(staff, planned(round, TERMS), filename)
    assert "there is nothing to change" in words_on(sent_in(staff, "upload", round, download))
    sent_in(staff, "upload_plan", round, download, name="Back")
    assert rows_in(Plan.objects.get(name="Back")) == TERMS


def test_a_degree_plan_names_its_tracks_for_another_round(staff, organisation):
    plan = planned(round_with(organisation, "curriculum", **DEGREE), TERMS)
    empty = round_with(organisation, "curriculum")
    apply(
        staff, sent_in(staff, "upload", empty, download_of(staff, plan, "degree-plan.csv")).wsgi_request.path
    )
    assert sorted(row["curricula"] for row in Store(empty).dataset["courses"])[2:] == [
        ("Maths",),
        ("Physics",),
        ("Physics",),
    ]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_download_of_tables_or_of_a_plans_lines_comes_back_whole(staff, organisation, kind):
    round = sample_round(organisation, kind, 24)
    plan, store = hand_made_plan(round), Store(round)
    tables = [staff.get(reverse("export_all", args=[round.pk]))]
    tables += [
        staff.get(reverse("export_table", args=[round.pk, t.name, "csv"]))
        for t in store.schema.tables
        if store.dataset[t.name]
    ]
    for download in tables:
        assert "there is nothing to change" in words_on(sent_in(staff, "upload", round, download))
    for file in files_of(store.kind.planner):
        if file.filename not in ("paper.pdf", "report.html", "distribution.xlsx"):  # made for reading
            reply = sent_in(
                staff, "upload_plan", round, download_of(staff, plan, file.filename), name=file.filename
            )
            back = Plan.objects.filter(name=file.filename).first()
            assert back, words_on(reply)
            assert rows_in(back) == rows_in(plan)


def test_a_new_round_starts_empty_unless_a_copy_is_chosen(staff, organisation):
    round_with(organisation, "holiday", **season.TABLES, preferences="child,occurrence,rank")
    assert form_on(staff.get(reverse("new_round", args=[organisation.pk, "holiday"])))["source"] == ""


@pytest.mark.parametrize("in_the_first_release", [False, True])
@pytest.mark.parametrize("days", [["sail2"], ["sail1", "sail2"], ["sail3"]])
def test_a_day_that_was_cancelled_out_of_a_chain_is_a_part_of_it_next_year(
    organisation, owner, days, in_the_first_release
):
    round = round_with(organisation, "holiday", **season.TABLES, preferences=season.WISHES)
    for day in days:
        cancel_occurrence(
            round=round, occurrence=season.key(round, day), whole_chain=False, note="", by=owner
        )
    if in_the_first_release:
        Occurrence.objects.update(left_chain_of=None)
        with scopes_disabled():
            import_module("apps.holiday.migrations.0007_parted_chains").find_parted_days(apps, None)
    later = copy_round(source=round, name="Next", time_zone="UTC", by=owner)
    sailing = Programme(later).option(season.key(later, "sail1"))
    assert ([each.code for each in sailing.occurrences], sailing.cancelled) == (list(season.SAILING), False)


def test_a_pupil_list_comes_back_with_its_new_classes_and_not_last_years(staff, organisation):
    round = round_with(organisation, "classes", classes="id,max_size\nA,9\nB,9\n", students="id\n")
    apply(staff, upload(staff, round, students="Name,Class,Level\nAna Rey,B,1\nBen Roy,A,2\n"))
    download = download_of(staff, planned(round, {("1", "A"), ("2", "B")}), "students-with-classes.csv")
    sent_in(staff, "upload_plan", round, download, name="Back")
    assert rows_in(Plan.objects.get(name="Back")) == {("1", "A"), ("2", "B")}
