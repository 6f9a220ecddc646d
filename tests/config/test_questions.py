"""Questions, guesses and ids on the command line."""

import re
import shlex

from click.testing import CliRunner

from config.cli import main

PUPILS = "Name\nNia Roos\nOle Sand\nPia Tamm\nRui Ulm\n"


def test_a_refusal_prints_flags_that_settle_it(shell):
    shell.write(courses='id,credits,prerequisites\nA 1,3,\nB 1,3,\nC 1,3,\nD 1,2-3,"A 1, B 1 or C 1"')
    refused = shell("check curriculum in")
    assert refused.exit_code == 2
    _lowest, highest, _both, any_one = map(shlex.split, re.findall(r"add (--answer .*)", refused.output))
    done = CliRunner().invoke(main, ["check", "curriculum", "in", *highest, *any_one])
    assert "needs course A 1 or course B 1 or course C 1" in done.output


def test_a_heading_and_a_sheet_can_be_told_and_a_slip_in_that_is_pointed_out(shell):
    shell.write(crew="Who,Quota\nUna Falk,3", courses="code,credits,sections\nG1,3,1")
    flags = "--answer sheet:crew=professors --column Who=name --column Quota=professors.expected_credits"
    assert shell.checked("teaching", flags)["rows"]["professors"] == 1
    assert "no question “shet:crew”" in str(
        shell.checked("teaching", f"{flags} --answer shet:crew=x")["warnings"]
    )
    assert not shell.checked("teaching", flags.replace("=professors ", "=profesors "))["valid"]


def test_a_list_without_ids_is_repaired_by_its_names(shell):
    shell.write(students=PUPILS)
    before = shell.solve("classes", "--classes 2")
    shell.write(students=PUPILS.replace("Name\n", "Name\nAbe Nunn\n"))
    assert before < shell.solve("classes", "--classes 2 --repair out/plan.csv")


def test_occurrences_without_ids_are_found_again_by_their_titles(shell):
    header, judo, rafting = (
        "name,seats,begin,end",
        *(f"{name},1,2028-07-03 9:00,2028-07-03 11:00" for name in ("Judo", "Rafting")),
    )
    shell.write(activities=f"{header}\n{judo}\n{rafting}", wishes="Name,Choice 1,Choice 2\nNia,Judo,Rafting")
    assert shell.solve("holiday") == {"Nia,1,Judo (Mon 3 Jul 2028 09:00)"}
    shell.write(activities=f"{header}\n{rafting}\n{judo}")
    assert shell.solve("holiday", "--pin out/plan.csv") == {"Nia,2,Judo (Mon 3 Jul 2028 09:00)"}


def test_a_rank_past_the_last_names_its_heading_and_the_flag_once(shell):
    shell.write(
        activities="name,seats,begin,end\nJudo,1,2028-07-03 9:00,2028-07-03 11:00",
        wishes="Name,Choice 1,Choice 6\nNia,,Judo\nOle,,Judo",
    )
    [fault] = shell.checked("holiday")["faults"]
    assert (fault["column"], "--ranks 6" in fault["message"]) == ("Choice 6", True)


def test_a_plan_may_share_a_section_that_nobody_could_take_whole(shell):
    shell.write(professors="name,load\nUna,1\nVic,1\nWim,1", courses="code,credits,sections\nG1,3,1")
    shell.write(
        ".",
        plan="professor,course,type,sections\n"
        + "".join(f"{n},G1,lecture,1/3\n" for n in ("Una", "Vic", "Wim")),
    )
    checked = shell.checked("teaching", "plan.csv")
    assert (checked["valid"], checked["terms"]["deviation"]) == (True, 0)
