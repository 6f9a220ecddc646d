"""A rule that is added to a planner's list, and nowhere else, is obeyed everywhere."""

import collections.abc
import random
import re
from collections import Counter
from datetime import date
from fractions import Fraction
from functools import partial
from itertools import islice

import pytest

from apps.curriculum.solver.search.local_search import Landscape, Walk
from apps.curriculum.solver.search.state import VALUE
from apps.engine.conflicts import Requirement
from apps.engine.kinds import planner_of
from apps.engine.planner import Inputs
from apps.engine.review import best_moves
from apps.engine.rule_types import EligibilityRule, Limit, LimitRule
from apps.engine.rules import Finding, Rule
from apps.engine.search import model_search
from apps.engine.search.state import Best, Options, Search
from apps.engine.solving import solve
from apps.holiday.models import Preference
from apps.rounds.models import Phase
from apps.teaching.solver.inputs import problem as teaching_problem
from apps.teaching.solver.rules.plan import Plan
from apps.teaching.solver.search.arrays import Layout
from apps.teaching.solver.search.goals import Goal
from apps.teaching.solver.search.local_search import Annealing
from apps.text import Ref, _, say
from tests.classes.solver import builders as school
from tests.curriculum.solver.builders import degree
from tests.engine.claims import check_claims, dropped
from tests.engine.problems import tiny_problems, valid_plans
from tests.holiday.season import PLACES, TABLES, WISHES, Parent, booked
from tests.holiday.solver.builders import Programme, rows
from tests.support import make_public, planned, round_with, words_on
from tests.teaching.solver import builders as department

KINDS = ("holiday", "teaching", "classes", "curriculum")


@pytest.fixture
def add(monkeypatch):
    """Makes a rule the last line of a kind's list, and gives the planner."""

    def add_rule(kind, rule):
        planner = planner_of(kind)
        monkeypatch.setattr(planner, "rules", (*type(planner).rules, rule))
        return planner

    return add_rule


class Barred(EligibilityRule):
    """Keeps a subject from an option. Both are given as a plan's row has them."""

    key, label = "added", _("The added rule")

    def __init__(self, *row):
        self.row = row

    def objection(self, problem, subject, option):
        return _("The added rule says no.") if key_of(subject, option) == self.row else None

    def allows(self, plan):
        return not amount_in(plan, self.row)


class Total(LimitRule):
    """Limits a weighted total over some rows."""

    key, label = "added", _("The added rule")

    def __init__(self, weights, least=None, most=None):
        self.weights, self.least, self.most = weights, least, most

    def limits(self, problem):
        return {"all": Limit(_("The added rule says no."), self.least, self.most)}

    def counts(self, problem, subject, option):
        if weight := self.weights.get(key_of(subject, option)):
            yield "all", weight

    def allows(self, plan):
        total = sum(weight * amount_in(plan, row) for row, weight in self.weights.items())
        return (self.least is None or total >= self.least) and (self.most is None or total <= self.most)


class Never(Rule):
    """The same as `Barred`, with its encoding and its findings written out."""

    key, label = "added", _("The added rule")
    __init__, allows = Barred.__init__, Barred.allows

    def encode(self, problem, model):
        weights = {each: 1 for each in model.assignments if key_of(*each) == self.row}
        model.limit_total(weights, 0, lambda: Requirement(self.key, _("The added rule says no.")))

    def findings(self, problem, plan):
        if any(key_of(*each) == self.row for each in plan.assignments):
            yield Finding(_("The added rule says no."))


def key_of(subject, option):
    """An assignment as the first columns of its row."""
    if hasattr(option, "key"):
        return subject.id, *option.key
    return getattr(subject, "id", subject), getattr(option, "id", option)


def amount_in(plan, key):
    return sum(Fraction(row[3]) if len(row) > 3 else 1 for row in plan if row[:3] == key)


SHAPES = {
    "eligibility": Barred,
    "limit": lambda *row: Total({row: 1}, most=0),
    "written out": Never,
}


def story(kind, **more):
    """Tiny inputs, with a wish that their best plan grants, its subject, and the best plan without it."""
    if kind == "holiday":
        inputs = Programme().offer("pony").offer("zoo", day=1).child("ann", "pony", "zoo").inputs(**more)
        return inputs, ("ann", "pony"), Ref("children", "ann"), rows("ann zoo")
    if kind == "teaching":
        staff = department.professor("ann", 3), department.professor("bob", 3)
        work = department.part("ML", 1, 3), department.part("DB", 1, 3), department.rating("ann", 5, "ML")
        inputs = department.year(*staff, *work, above=3, **more)
        return inputs, ("ann", "ML", "lab"), Ref("professors", "ann"), department.plan("ann DB 1", "bob ML 1")
    if kind == "classes":
        pupils, fixed = school.numbered("friends", ["2", "", "", ""]), school.rules("in,2,A", "in,3,B")
        inputs = school.inputs(pupils, school.seats(2, 2), rules=fixed, **more)
        return inputs, ("1", "A"), Ref("students", "1"), school.placed(A="24", B="13")
    pins = dict(more.get("pins", ()))
    inputs = degree("id,credits,fixed_term / A,5, / B,5,1", terms=2, pins=pins)
    return inputs, ("A", 2), Ref("courses", "A"), frozenset({("A", 1), ("B", 1)})


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", KINDS)
class TestEachShapeInEachKind:
    def test_every_method_keeps_it(self, add, kind, shape):
        inputs, wish, _subject, second_best = story(kind)
        planner = planner_of(kind)
        assert amount_in(solve(planner, planner.build(inputs), Options(60)).best.rows, wish)
        add(kind, SHAPES[shape](*wish))
        for method in planner.methods:
            assert first_as_good_as(planner, planner.build(inputs), method, second_best) == second_best, (
                method
            )

    def test_the_desk_shows_what_a_move_would_break(self, add, kind, shape):
        inputs, wish, subject, second_best = story(kind)
        planner = planner_of(kind)
        best = solve(planner, planner.build(inputs), Options(60)).best.rows
        add(kind, SHAPES[shape](*wish))
        problem = planner.build(inputs)
        [finding] = planner.evaluate(problem, best).broken["added"]
        assert "The added rule says no." in say(finding.message)
        for effect in best_moves(planner, problem, second_best, subject):
            assert ("added" in dict(effect.breaks)) == bool(amount_in(effect.move.added, wish))
        assert best_moves(planner, problem, best, subject)[0].after.valid

    def test_it_is_given_as_the_reason(self, add, kind, shape):
        inputs, wish, subject, second_best = story(kind)
        planner = add(kind, SHAPES[shape](*wish))
        problem = planner.build(inputs)
        told = " ".join(map(say, planner.explain(problem, planner.arrange(problem, second_best), subject)))
        if (kind, shape) == ("classes", "eligibility"):
            assert "The school’s rules allow only B." in told
        else:
            assert "The added rule" in told

    def test_a_conflict_names_it(self, add, kind, shape):
        wish = story(kind)[1]
        pin = (*wish, 1) if kind == "teaching" else wish
        planner = add(kind, SHAPES[shape](*wish))
        result = solve(planner, planner.build(story(kind, pins=frozenset([pin]))[0]), Options(60))
        assert result.status == "infeasible"
        [conflict] = result.conflicts
        assert "The added rule says no." in [say(each.message) for each in (conflict, *conflict.requirements)]


def first_as_good_as(planner, problem, method, plan):
    """A heuristic proves nothing, so it is stopped once it has got as far as this plan."""
    loss = planner.evaluate(problem, plan).loss

    def watch(search):
        if search.best and search.best.evaluation.loss <= loss:
            search.stop()

    return solve(planner, problem, Options(120, method=method), watch).best.rows


@pytest.mark.parametrize("kind", KINDS)
def test_all_that_auto_claims_under_an_added_rule_is_true(add, kind, long, caplog):
    planner, outcomes = planner_of(kind), []
    tiny = list(tiny_problems(planner, range(300 if long else 40)))
    possible = ((*each, plans) for each in tiny if len(plans := valid_plans(planner, each[0])) > 2)
    for seed, inputs, plain, plans in islice(possible, None if long else 9):
        losses = {plan: exact_loss(planner, plain, plan) for plan in plans}
        best, chance = min(plans, key=losses.get), random.Random(seed)
        used = sorted({row[:3] for plan in plans for row in plan})
        weights = {row: Fraction(chance.randint(1, 6), 3) for row in chance.sample(used, min(4, len(used)))}
        reached = sum(weight * amount_in(best, row) for row, weight in weights.items())
        for rule in (
            Barred(*min(best, default=used[0])[:3]),
            Never(*max(best, default=used[0])[:3]),
            Total(weights, most=reached - Fraction(1, 2)),
            Total(weights, least=reached + Fraction(1, 2)),
        ):
            add(kind, rule)
            result = solve(planner, planner.build(inputs), Options(60, seed=seed))
            check_claims(result, {plan: losses[plan] for plan in plans if rule.allows(plan)}, tolerance=2e-6)
            assert not dropped(caplog), seed
            outcomes.append(result.status)
    assert set(outcomes) == {"optimal", "infeasible"}


def teaching_walk(problem, start):
    """Gives each plan that a hot walk passes, and whether its running totals call it valid."""
    layout, goal = Layout(problem), Goal.of(problem, planner_of("teaching").levels(problem))
    walk = Annealing(layout, goal, start, random.Random(0))
    while True:
        yield layout.rows(walk._counts("option")), walk._state.tally[0]["breach"] < 1e-6
        walk.advance(5, 1e6)


def curriculum_walk(problem, start):
    planner = planner_of("curriculum")
    search = Search(planner.levels(problem), partial(planner.evaluate, problem), Options())
    landscape = Landscape(problem, search)
    walk = Walk(landscape, Best(start, search.evaluate(start)), landscape.movable, search.random)
    while True:
        yield landscape.arrays.rows(walk.state.term), walk.state.levels[0, VALUE] == 0
        walk.advance(5, 1e6)


@pytest.mark.parametrize(("kind", "walk"), [("teaching", teaching_walk), ("curriculum", curriculum_walk)])
def test_the_compiled_loops_total_an_added_limit(add, kind, walk):
    planner, verdicts = planner_of(kind), Counter()
    for seed, inputs, _problem in list(tiny_problems(planner, range(30))):
        if len(plans := valid_plans(planner, seed)) > 2:
            weights = {row[:3]: weight for weight, row in enumerate(sorted(plans[0]), 1)}
            reached = sum(weight * amount_in(plans[0], row) for row, weight in weights.items())
            problem = add(kind, Total(weights, least=reached // 3, most=reached - 1)).build(inputs)
            assert problem.suits_heuristics
            for plan, valid in islice(walk(problem, plans[0]), 30):
                broken = tuple(planner.evaluate(problem, plan).broken)
                assert valid == (not broken), seed
                verdicts[broken] += 1
    assert min(verdicts[()], verdicts["added",]) >= 10


def exact_loss(planner, problem, plan):
    values = planner.evaluate(problem, plan).levels
    return [-values[each.key] if each.maximise else values[each.key] for each in planner.levels(problem)]


@pytest.mark.parametrize("kind", ["teaching", "classes", "curriculum"])
def test_neighbourhood_search_improves_a_plan_by_itself(add, kind, monkeypatch):
    planner = add(kind, Never("nobody"))
    dataset = planner.sample(40, seed=1)
    problem = planner.build(planner.complete(Inputs(dataset, planner.settings.parse(dataset.settings))))
    for share in ("RELAXED_SHARE", "PROVING_SHARE"):
        monkeypatch.setattr(model_search, share, 0)
    offer_move, improvements = model_search.offer_move, []
    monkeypatch.setattr(model_search, "offer_move", lambda *step: improvements.append(offer_move(*step)))
    solve(planner, problem, Options(120), lambda search: any(improvements) and search.stop())
    assert any(improvements)


@pytest.mark.parametrize(
    ("name", "taught"),
    [
        ("NoLecturesForPartTimers", {"lab": 6}),
        ("FewLabs", {"lab": 4, "lecture": 1}),
        ("LecturesOrLabs", {"lab": 6}),
    ],
)
def test_the_examples_of_the_architecture_page_work(add, settings, name, taught):
    page = (settings.BASE_DIR / "docs/architecture.md").read_text(encoding="utf-8")
    names = {"EligibilityRule": EligibilityRule, "LimitRule": LimitRule, "Limit": Limit, "_": _}
    names |= {"Rule": Rule, "Finding": Finding, "Requirement": Requirement, "Plan": Plan, "partial": partial}
    names |= vars(teaching_problem) | vars(collections.abc)
    for example in re.findall(r"```python\n(class \w+\(\w*Rule\[.*?)```", page, re.DOTALL):
        exec(f"from __future__ import annotations\n{example}", names)
    add("teaching", names[name]())
    staff = department.professor("ann", 7, part_time=True), department.professor("bob", 0)
    work = department.part("ML", 6, 1), department.part("ML", 1, 1, "lecture")
    inputs = department.year(*staff, *work, department.rating("ann", 10, "ML"), above=7, weight_repeats=0)
    assert {row[2]: row[3] for row in department.solved(inputs).best.rows if row[0] == "ann"} == taught


def test_a_limit_can_tie_the_cohorts_of_a_school_together(add):
    """Either grade would put its first pupil with their friend, and the limit lets only one of them."""
    pupils = school.numbered("grade,friends", ["3,2", "3,", "3,", "3,", "4,6", "4,", "4,", "4,"])
    classes = school.table("id,max_size,grade", ["A,2,3", "B,2,3", "C,2,4", "D,2,4"])
    add("classes", Total({("1", "A"): 1, ("5", "C"): 1}, most=1))
    result = school.run(school.school(pupils, classes, rules=school.rules("in,2,A", "in,6,C")))
    assert (result.status, result.best.evaluation.levels["friendless"]) == ("optimal", 1)


class NoPotteryForTheOldest(EligibilityRule):
    key, label = "added", _("The added rule")

    def objection(self, problem, child, occurrence):
        if occurrence.day.day == 18 and child.birthdate < date(2036, 6, 1):
            return _("{child} is too tall for the wheel.", child=child.ref)
        return None


class OneOfEachYear(LimitRule):
    """On the ponies, no two children were born in the same year."""

    key, label = "added", _("The added rule")

    def limits(self, problem):
        years = {child.birthdate.year for child in problem.children.values()}
        return dict.fromkeys(years, Limit(_("The ponies take one child of each year."), most=1))

    def counts(self, problem, child, occurrence):
        if (occurrence.day.day, occurrence.begin.hour) == (14, 9):
            yield child.birthdate.year, 1


@pytest.fixture
def published(organisation, owner, add):
    """Publishes the small season under a further rule. Ben and Lia, born in 2036, wait for the pony."""

    def publish(rule, pony_seats=1):
        add("holiday", rule)
        activities = TABLES["activities"].replace("12.5,0,1", f"12.5,0,{pony_seats}")
        round = round_with(organisation, "holiday", **TABLES | {"activities": activities}, preferences=WISHES)
        round.settings |= {"objective": "preferences", "at_least": "0"}
        round.save()
        make_public(planned(round, PLACES), owner)
        round.refresh_from_db()
        return round

    return publish


@pytest.mark.parametrize("action", ["book", "wait"])
def test_a_family_can_neither_book_nor_wait_against_an_eligibility(published, action):
    round = published(NoPotteryForTheOldest())
    assert "Ben Okoro is too tall for the wheel." in words_on(Parent(round, "ben").do(action, "clay"))
    Parent(round, "lia").do("book", "clay")
    assert booked(round) - PLACES == {("lia", "clay")}


def test_a_family_cannot_wish_against_an_eligibility(organisation, add):
    add("holiday", NoPotteryForTheOldest())
    round = round_with(organisation, "holiday", **TABLES, preferences="child,occurrence,rank\n")
    round.phase = Phase.COLLECTING
    round.save()
    for name in ("ben", "lia"):
        Parent(round, name).rank("2047-10-18", clay=1)
    assert [wish.child.code for wish in Preference.objects.filter(round=round)] == ["lia"]


def test_offers_bookings_and_the_waiting_list_keep_a_limit(published):
    round = published(OneOfEachYear(), pony_seats=3)
    Parent(round, "zoe").do("cancel", "pony")
    assert booked(round) - PLACES == {("lia", "pony")}  # there are seats for Ben too
    ben = Parent(round, "ben")
    assert "The ponies take one child of each year." in words_on(ben.do("book", "pony"))
    timetable = words_on(ben.get(ben.childs("timetable")))
    assert "Choice 1 The ponies take one child of each year." in timetable  # and no place in the queue
    Parent(round, "lia").do("leave", "pony")
    assert booked(round) - PLACES == {("ben", "pony")}


def test_a_reason_keeps_back_a_finding_that_names_another_child(add):
    class Quota(Total):
        def limits(self, problem):
            return {"all": Limit(_("{child} has it.", child=problem.children["ben"].ref), most=1)}

    add("holiday", Quota({("ann", "pony"): 1, ("ben", "pony"): 1}))
    told = Programme().offer("pony").child("ann", "pony").child("ben", "pony").explain("ann", "ben pony")
    assert told.endswith("It would break the rule “The added rule”.")
