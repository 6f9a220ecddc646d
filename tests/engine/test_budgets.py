import random

from apps.engine.rules import Evaluation, Level
from apps.engine.search.budgets import by_level, in_turn, lengthening, on_every_worker
from apps.engine.search.neighbourhoods import Neighbourhood, Step, improve
from apps.engine.search.state import Options, Search

LEVELS = [Level(key, None, {key: 1}, primary=key == "c") for key in "abc"]
YEAR = 3e7


def new_search(workers=1):
    evaluation = Evaluation({}, {}, dict.fromkeys("abc", 1), (1, 1, 1))
    return Search(LEVELS, lambda rows: evaluation, Options(YEAR, workers))


def test_rounds_grow_until_the_last_takes_all_that_is_left():
    spent = []
    for seconds in lengthening(lambda: 20 - sum(spent), first=1, growth=2):
        spent.append(seconds)
    assert spent == [1, 2, 4, 13]


def test_workers_beyond_the_jobs_share_the_last_and_jobs_beyond_the_workers_are_left():
    for workers, expected in ((1, ["lead"]), (3, ["help", "help", "lead"])):
        done = []
        jobs = [lambda chance, name=name, done=done: done.append(name) for name in ("lead", "help")]
        on_every_worker(new_search(workers), *jobs)
        assert sorted(done) == expected


def test_a_proved_level_gets_no_time_and_the_last_gets_all():
    search = new_search()
    search.offer(())
    search.bound(LEVELS[0], 1)
    shares = by_level(search, YEAR, earlier_share=0.25)
    assert [(level.key, round(seconds / YEAR, 2)) for level, seconds in shares] == [("b", 0.25), ("c", 1)]


def test_tasks_that_are_over_leave_their_time_to_the_others():
    searches = {name: new_search() for name in "xyz"}
    searches["y"].stop()
    turns = in_turn(searches, searches.get)
    assert [(name, round(seconds / YEAR, 2)) for name, seconds in turns] == [("x", 0.5), ("z", 1)]


def test_a_neighbourhood_grows_while_it_is_easy_and_stays_within_its_range():
    steps, sizes = [*[Step(easy=True)] * 2, *[Step(easy=False)] * 3, Step(easy=True, final=True)], []

    def explore(size, seconds, chance):
        sizes.append(size)
        return steps[len(sizes) - 1]

    improve(
        new_search(), [Neighbourhood(explore, 8, smallest=3, largest=16, pace=0.5)], random.Random(0), YEAR
    )
    assert sizes == [8, 12, 16, 8, 4, 3]
