"""The manual's commands run, and its links lead somewhere. The API's example has a journey of its own."""

import re
import shlex
import subprocess
import sys

import pytest
from django.conf import settings

PAGES = [settings.BASE_DIR / "README.md", *sorted(settings.BASE_DIR.glob("docs/*.md"))]
WITHOUT_SERVER = r"^    placet ((?:solve|check|template|sample) .*)"


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands_in(page):
    return [
        shlex.split(line, comments=True) for line in re.findall(WITHOUT_SERVER, text_of(page), re.MULTILINE)
    ]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", list(filter(commands_in, PAGES)), ids=lambda page: page.name)
def test_the_commands_of_a_page_work_in_order(page, tmp_path):
    pupils = "".join(f"Pupil {n},{'FM'[n % 2]},{1 + n % 3},{3 + n / 20}\n" for n in range(60))
    (tmp_path / "pupils.csv").write_text(f"name,gender,level,average\n{pupils}")
    for command in commands_in(page):
        hurry = ["--time-limit", "6"] if command[0] == "solve" else []
        done = subprocess.run(
            [sys.executable, "-m", "placet", *command, *hurry], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, (command, done.stdout, done.stderr)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_its_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), (file, anchor)
