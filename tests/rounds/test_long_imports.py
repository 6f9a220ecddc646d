import pytest

from apps.holiday.kind import KIND
from apps.holiday.models import Child
from apps.jobs.models import Job
from apps.jobs.tasks import work_through
from apps.jobs.turns import claim, take_turn
from apps.rounds.imports import jobs
from apps.rounds.imports.progress import Step
from apps.rounds.models import Import, LogEntry, Upload
from tests.rounds.importing import answer, apply, upload
from tests.support import sweep_after, words_on

CHILDREN = "id,name,birthdate,Good to know\n007,Zoé,2017-10-13,\n2,Noël,2016-03-04,\n3,Léa,2019-01-01,Shy\n"


@pytest.fixture
def waiting(staff, round, monkeypatch):
    """The address of an import that counts as long, and waits for a worker to read it."""
    monkeypatch.setattr(jobs, "LONG_BYTES", 10)
    address = upload(staff, round, children=CHILDREN)
    staff.get(address)
    return address


@pytest.fixture
def confirmed(staff, waiting):
    work()
    apply(staff, waiting)
    return waiting


def work():
    work_through("imports")


def test_a_long_import_is_read_and_applied_by_a_worker(staff, waiting):
    assert 'http-equiv="refresh"' in staff.get(waiting).content.decode()
    work()
    assert staff.get(waiting, headers={"HX-Request": "true"}).headers["HX-Refresh"] == "true"
    assert "Children 1 0 0 2" in words_on(staff.get(waiting))
    assert "Applying the import" in words_on(apply(staff, waiting))
    assert Child.objects.count() == 2
    work()
    assert "The files are imported" in words_on(staff.get(waiting, follow=True))
    assert Child.objects.count() == 3
    assert not Upload.objects.exists()


def test_a_small_file_for_a_large_round_is_queued_once(staff, round, monkeypatch, woken):
    monkeypatch.setattr(jobs, "LONG_ROWS", 5)
    address = upload(staff, round, children=CHILDREN)
    assert [woken("imports", lambda: staff.get(address)) for _visit in range(2)] == [1, 0]


def test_an_answer_has_the_files_read_again(staff, waiting):
    work()
    assert "Preparing the preview" in words_on(answer(staff, waiting, "Notes for providers", "Good to know"))
    work()
    apply(staff, waiting)
    work()
    assert Child.objects.get(name="Léa").notes == "Shy"


def test_faults_and_questions_come_back_from_the_worker(staff, round, monkeypatch):
    monkeypatch.setattr(jobs, "LONG_BYTES", 10)
    children = "id,name,birthdate\n007,Zoé,2017-13-13\n2,Zoé,2016-03-04\n"
    address = upload(staff, round, children=children, wishes="child,occurrence,rank\nZoé,p,1\n")
    staff.get(address)
    work()
    page = words_on(staff.get(address))
    assert "children.csv 2 birthdate" in page
    assert "Which “Zoé” is meant?" in page


def test_the_page_shows_where_the_worker_is(staff, waiting, monkeypatch):
    pages, report = [], jobs._report

    def report_and_look(*given):
        report(*given)
        pages.append(words_on(staff.get(waiting, headers={"HX-Request": "true"})))

    monkeypatch.setattr(jobs, "_report", report_and_look)
    assert "Waiting for its turn" in words_on(staff.get(waiting))
    work()
    assert any("Reading the rows Children" in page for page in pages)
    assert not any("Waiting for its turn" in page for page in pages)


def test_a_task_that_comes_twice_imports_once(confirmed):
    entries = LogEntry.objects.count()
    work()
    work()
    assert (Child.objects.count(), LogEntry.objects.count()) == (3, entries + 1)


def test_an_import_that_loses_its_worker_is_queued_again_after_half_a_minute(confirmed, woken):
    claim("imports")
    assert woken("imports", lambda: sweep_after(21)) == 0
    assert woken("imports", lambda: sweep_after(10)) == 1
    work()
    assert Child.objects.count() == 3


def test_an_import_that_loses_two_workers_fails_and_can_be_tried_again(staff, confirmed):
    for _worker in range(2):
        claim("imports")
        sweep_after()
    assert "The import broke off" in words_on(staff.get(confirmed))
    assert "Preparing the preview" in words_on(staff.post(confirmed, follow=True))


def test_a_worker_that_has_been_replaced_saves_nothing(confirmed, monkeypatch):
    monkeypatch.setattr(KIND, "imported", lambda *_given: Job.objects.update(token=None))
    take_turn("imports")
    assert Child.objects.count() == 2


def test_an_import_that_is_deleted_while_a_worker_reads_it_saves_nothing(confirmed, monkeypatch):
    def delete_before_saving(lease, step, table=""):
        if step == Step.SAVING:
            Import.objects.all().delete()

    monkeypatch.setattr(jobs, "_report", delete_before_saving)
    work()
    assert (Child.objects.count(), Job.objects.count()) == (2, 0)


def test_a_crash_after_the_rows_are_written_leaves_the_round_as_it_was(staff, confirmed, monkeypatch):
    monkeypatch.setattr(KIND, "imported", lambda *_given: 1 / 0)
    work()
    assert Child.objects.count() == 2
    assert "Nothing was changed" in words_on(staff.get(confirmed))


def test_a_round_that_changes_before_the_worker_comes_gets_a_new_preview(staff, round, confirmed):
    staff.post(f"{round.get_absolute_url()}tables/children/add/", {"name": "Max", "birthdate": "2019-01-01"})
    work()
    assert "changed meanwhile" in words_on(staff.get(confirmed))
    assert not Child.objects.filter(name="Léa").exists()
