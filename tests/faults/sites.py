"""An installation that a test can break, and the people who use it meanwhile."""

import html
import json
import os
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import requests

from benchmarks.servers import PATIENCE, until
from tests.journeys.installation import Installation

SMALL, LARGE = 12, 400
HOUR = 3600


class Site(Installation):
    def __init__(self, folder, stack, **variables):
        super().__init__(folder, stack, borrow_servers=False)
        self.environment |= {"PLACET_RUN_CORES": "1", "PLACET_LOG_LEVEL": "info", **variables}
        pool = ProcessPoolExecutor(1, get_context("spawn"), _enter, (dict(self.environment),))
        self._inside = stack.enter_context(pool)

    def inside(self, name, *arguments, **options):
        return self._inside.submit(_call, name, arguments, options).result(PATIENCE)

    def found(self, name, size=LARGE, kind="holiday"):
        return Person(self, *self.inside("found", name, kind, size))

    def restart(self):
        self.serve(port=self.url.rpartition(":")[2])

    def health(self):
        return requests.get(f"{self.url}/healthz", timeout=PATIENCE).json()

    def logged(self, message=""):
        lines = [
            line for line in self.output.splitlines(keepends=True) if re.fullmatch(r'\{"time.*\}\n', line)
        ]
        return [entry for entry in map(json.loads, lines) if entry["message"].startswith(message)]


class Person:
    """A browser without JavaScript."""

    def __init__(self, site, home="/", cookies=()):
        self.site, self.home = site, home
        self.cookies = dict(cookies) | {"csrftoken": "x" * 32}

    def request(self, method, path, **options):
        address = self.site.url + (path if path.startswith("/") else self.home + path)
        headers = {"X-CSRFToken": self.cookies["csrftoken"]}
        return requests.request(
            method, address, cookies=self.cookies, headers=headers, timeout=PATIENCE, **options
        )

    def reads(self, path=""):
        return words_in(self.request("GET", path))

    def submits(self, path, data=None, files=None):
        """Gives the address that the form leads to."""
        response = self.request("POST", path, data=data, files=files, allow_redirects=False)
        assert response.status_code == 302, words_in(response)
        return response.headers["Location"]

    def starts_a_long_run(self):
        """Annealing proves nothing, so it goes on until it is stopped."""
        return self.starts_a_run(HOUR, "anneal")

    def starts_a_run(self, seconds=60, method="greedy"):
        form = {
            "run-time_limit": seconds,
            "run-method": method,
            "question-objective": "preferences",
            "at_least": 0,
        }
        return Run(self, self.submits("plans/runs/new/", form))


class Run:
    def __init__(self, person, path):
        self.person, self.site, self.path = person, person.site, path
        self.pk = int(path.split("/")[-2])

    def __getitem__(self, field):
        return self.site.inside("rows", "rounds.Run", field, pk=self.pk)[0][field]

    def wait_for_a_plan(self):
        until(lambda: self["best"] or self["ended_at"], "a first plan")
        assert self["state"] == "running"

    def wait_for_the_end(self):
        until(lambda: self["ended_at"], "the end of the run")

    def stop(self):
        self.person.submits(f"{self.path}stop/")
        self.wait_for_the_end()

    @property
    def outcome(self):
        """Its state, its attempts, and for each of its plans whether it keeps every rule."""
        return self["state"], len(self.workers), self.site.inside("valid_plans", self.pk)

    @property
    def workers(self):
        """The processes that have taken it up."""
        return [entry["process"] for entry in self.site.logged("Took up a run") if entry["run"] == self.pk]


def words_in(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def _enter(environment):
    os.environ.clear()
    os.environ.update(environment)

    from config.management import start_django

    start_django()


def _call(name, arguments, options):
    from tests.faults import inside

    return inside.call(name, *arguments, **options)
