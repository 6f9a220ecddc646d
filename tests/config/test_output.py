"""`solve` destroys nothing that it was given."""

from tests.samples import DEGREE, HOLIDAY, PUPILS


def test_a_failed_repair_keeps_the_plan_that_it_was_given(shell):
    shell.write(**HOLIDAY)
    shell.solve("holiday")
    plan = (shell.folder / "out/plan.csv").read_bytes()
    shell.write(".", pins="child,occurrence\n1,b\n2,b\n")
    done = shell("solve holiday in --out out --repair out/plan.csv --pin pins.csv")
    assert done.exit_code == 3
    assert (shell.folder / "out/plan.csv").read_bytes() == plan
    assert "is still the plan that you gave" in done.output


def test_impossible_pins_in_the_folder_are_kept_too(shell):
    shell.write(**HOLIDAY)
    shell.write("out", plan="child,occurrence\n1,b\n2,b\n")
    assert shell("solve holiday in --out out --pin ./in/../out/plan.csv").exit_code == 3
    assert (shell.folder / "out/plan.csv").exists()


def test_a_repair_that_succeeds_replaces_its_plan(shell):
    shell.write(**HOLIDAY)
    shell.write("out", plan="child,occurrence\n1,b\n")
    assert shell.solve("holiday", "--repair out/plan.csv") == {"1,b", "2,f"}


def test_an_input_that_is_named_like_a_download_is_untouched(shell):
    shell.write(".", **{"degree-plan": DEGREE["courses"]})
    done = shell("solve curriculum degree-plan.csv --out . --terms 3 --method exact")
    assert (shell.folder / "degree-plan.csv").read_text() == DEGREE["courses"]
    assert "degree-plan-2.csv" in done.output
    assert "Anatomy" in (shell.folder / "degree-plan-2.csv").read_text()


def test_an_input_that_is_named_like_the_plan_is_refused_before_the_search(shell):
    shell.write(plan=PUPILS["students"])
    for source in ("in", "in/plan.csv"):
        done = shell(f"solve classes {source} --out in --classes 2")
        assert (done.exit_code, "is the input" in done.output) == (2, True)
    assert (shell.folder / "in/plan.csv").read_text() == PUPILS["students"]


def test_the_folder_of_the_tables_can_take_the_output_again_and_again(shell):
    shell.write(**HOLIDAY)
    assert [shell("solve holiday in --out in").exit_code for _again in range(2)] == [0, 0]
