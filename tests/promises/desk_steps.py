"""The state machine's steps at the review desk: pins, exceptions and old remedies."""

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

from apps.engine import snapshots
from apps.engine.search.state import Options
from apps.engine.solving import solve
from apps.rounds.ids import OwnIds
from apps.rounds.models import Run

LIMITS = {
    "children": ("tables/activities/{option}/", "max_children"),
    "professors": ("settings/", "above"),
    "students": ("tables/classes/{option}/", "max_size"),
    "courses": ("settings/", "max_credits"),
}


class DeskSteps(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.remedies = []

    def limits(self):
        address, name = LIMITS[self.scene.table]
        return {each: self.api.get(self.round + address.format(option=each))[name] for each in self.options}

    def pins(self):
        return self.places(self.api.list(self.round + "pins/"))

    @rule(data=st.data())
    def pin_a_crowd_and_note_the_remedies(self, data):
        option = data.draw(st.sampled_from(self.options))
        self.api.post(self.round + "pins/", added=[self.scene.line((id, option)) for id in self.subjects[:3]])
        conflicts = self.api.get(self.round + "check/")["conflicts"]
        tokens = [each["remedy"] for conflict in conflicts for each in conflict["remedies"] if each["remedy"]]
        self.remedies += [(token, self.limits()) for token in tokens[:2]]
        if data.draw(st.booleans()):
            self.raise_a_limit(option)
        if self.remedies:
            self.apply_an_old_remedy(data)
        self.api.delete(self.round + "pins/")

    def raise_a_limit(self, option):
        address, name = LIMITS[self.scene.table]
        self.api.patch(
            self.round + address.format(option=option), **{name: int(float(self.limits()[option])) + 5}
        )

    @precondition(lambda self: self.remedies)
    @rule(data=st.data())
    def apply_an_old_remedy(self, data):
        token, then = self.remedies.pop(data.draw(st.integers(0, len(self.remedies) - 1)))
        before = self.limits()
        status = self.api.send("post", self.round + "remedies/", {"remedy": token}).status_code
        changed = [option for option, value in self.limits().items() if value != before[option]]
        assert status in ((204,) if changed else (204, 409))
        assert all(before[option] == then[option] for option in changed), "It overwrote a newer figure."

    @rule(data=st.data())
    def make_an_exception_and_repair(self, data):
        """In a draft, with somebody else's place pinned."""
        url = self.api.post(self.published + "copy/")["url"]
        had = self.places(self.api.list(url + "rows/"))
        place = data.draw(st.sampled_from(self.subjects)), data.draw(st.sampled_from(self.options))
        if place in had:
            return
        removed = [self.scene.line(each) for each in had if self.scene.slot(each) == self.scene.slot(place)]
        edit = {"removed": removed, "added": [self.scene.line(place)]}
        made = self.api.post(url + "edits/", version=0, note="Agreed", **edit)
        pinned = {each for each in sorted(had)[:1] if each[0] != place[0]}
        self.api.post(self.round + "pins/", added=list(map(self.scene.line, pinned)))
        repaired = self.repair_of(made["plan"]["id"])
        assert repaired is None or pinned <= repaired
        if made["effect"]["breaks"]:
            listed = [each for each in self.api.list(self.round + "exceptions/") if each["note"] == "Agreed"]
            assert [self.places(each["added"]) for each in listed] == [{place}]
            assert repaired is None or place in repaired
            self.api.delete(f"{self.round}exceptions/{listed[0]['id']}/")
        self.api.delete(self.round + "pins/")

    def repair_of(self, plan_id):
        """What the run would find. It is solved here, since a process for each would take too long."""
        started = self.api.post(self.round + "runs/", close_to=plan_id)
        self.api.post(started["url"] + "stop/")
        run = Run.objects.get(pk=started["id"])
        planner, inputs = snapshots.unpack(bytes(run.snapshot))
        best = solve(planner, planner.build(inputs), Options(20, workers=1)).best
        return best and {OwnIds(run.round).lasting_row(row)[:2] for row in best.rows}
