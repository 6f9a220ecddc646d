"""A school's own system at work on a real server, with an ordinary HTTP client. It needs no browser."""

import json
import os
import random
import re
import subprocess
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

import hypothesis
import pytest
import requests
import schemathesis
from django.conf import settings
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.api.clients import ROOT, Api, check_against_schema, filled, furnish, succeeded, values_for
from tests.api.examples import EXAMPLES
from tests.journeys.installation import PATIENCE, installed

SEED = 1
FUZZ_EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
"""For each operation, of requests that fit the schema and of those that do not."""


def new_session():
    session = requests.Session()
    session.trust_env = False
    return session


class Remote(Api):
    def __init__(self, site, secret):
        self.site, self.secret, self.session = site, secret, new_session()
        self.session.headers["Authorization"] = f"Bearer {secret}"

    def send(self, method, address, body=None, query_params=None, **options):
        address = address if address.startswith("http") else self.site.url + ROOT + address
        reply = self.session.request(method, address, json=body, params=query_params, **options)
        check_against_schema(method, address, reply)
        return reply

    def upload(self, address, files, /, **fields):
        parts = [("files", (f"{name}.csv", text)) for name, text in files.items()]
        return self.send("post", address, data=fields, files=parts)

    def follow(self, address, until):
        end = time.monotonic() + PATIENCE
        while not until(state := self.get(address)):
            assert time.monotonic() < end, state
            time.sleep(0.2)
        return state


def submit(session, address, **fields):
    """Sends a page's last form."""
    page = session.get(address).text
    fields["csrfmiddlewaretoken"] = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page)[-1]
    if memberships := re.search(r'name="membership".*?value="(\d+)"', page, re.DOTALL):
        fields["membership"] = memberships[1]
    return session.post(address, fields).text


def with_token(site, link, **fields):
    """Signs in by a link, and makes a token on its page."""
    session = new_session()
    submit(session, link, **fields)
    page = submit(session, f"{site.url}/accounts/tokens/", name="School system")
    return Remote(site, re.search(r"placet_[\w-]{40,}", page)[0])


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with installed(tmp_path_factory.mktemp("site")) as site:
        site.environment["PLACET_API_RATE"] = "1000000"
        site.serve()
        site.add_worker()
        owner = {"name": "Olga Owner", "email": "olga@example.org", "password": "a long password"}
        yield with_token(site, site.wait_for(r"(http\S+/setup/\S+)"), organisation="Lakeside", **owner)
    assert not re.search(r'Traceback|"exceptions":', site.output), site.output


def in_any_order(rows):
    return sorted(map(json.dumps, rows))


def merit(plan):
    return [level["value"] * (1 if level["maximise"] else -1) for level in plan["levels"]]


@pytest.mark.parametrize("kind", settings.KINDS)
def test_a_round_goes_from_its_data_to_its_participants_results(api, kind):
    example, round, seen = EXAMPLES[kind], filled(api, kind), len(api.site.output)
    assert api.get(round + "check/")["ready"]

    assert api.post(round + "invitations/") == {"count": 2, "only_printed": True}
    participant = with_token(api.site, api.site.link_mailed_to(example.participant, after=seen))
    [own] = participant.list(round + "participants/")
    before = participant.get(own["wishes_url"])
    assert participant.patch(own["wishes_url"], **example.wishes) != before
    answered = {
        each["email"]: each["answered_at"] for each in api.list(round + "participants/", answered=True)
    }
    assert len(answered) == (2 if kind == "holiday" else 1)  # a family's imported wishes are its answer
    assert [email for email, at in answered.items() if at] == [own["email"]]
    api.patch(round, phase="planning")
    assert participant.refused("patch", own["wishes_url"], **example.wishes) == (409, [])

    start = {"body": {"time_limit": 60, "seed": 1}, "headers": {"Idempotency-Key": "nightly"}}
    first, retry = (api.send("post", round + "runs/", **start) for _try in range(2))
    assert (first.status_code, retry.headers["Location"]) == (202, first.headers["Location"])
    run = api.follow(first.headers["Location"], until=lambda run: run["ended_at"])
    assert (run["status"], api.get(round + "runs/")["count"]) == ("optimal", 1)
    plan = api.get(run["plan_url"])
    assert in_any_order(api.list(plan["url"] + "rows/")) == in_any_order(example.best)
    assert api.get(f"{plan['url']}explanations/{example.subjects}/{example.first}/")["reasons"]

    copy = api.post(plan["url"] + "copy/")
    api.post(copy["url"] + "edits/", version=copy["version"], note="To see", **example.worse)
    difference = api.get(f"{plan['url']}comparisons/{copy['id']}/")
    assert in_any_order(difference["removed"]) == in_any_order(example.worse["removed"])
    assert merit(api.get(copy["url"])) < merit(plan)

    assert participant.refused("get", own["result_url"]) == (404, [])
    for step in ("submit/", "approve/", "publish/"):
        api.post(plan["url"] + step, version=plan["version"])
    outcomes = participant.get(own["result_url"])["outcomes"]
    theirs = [row for row in example.best if next(iter(row.values())) in example.own]
    assert in_any_order(row for each in outcomes for row in each["rows"]) == in_any_order(theirs)
    seen = len(api.site.output)
    assert api.post(round + "outbox/send/") == {"count": 2, "only_printed": True}
    api.site.link_mailed_to(example.participant, after=seen)
    assert example.first in api.send("get", plan["url"] + "files/plan.csv").text


def test_a_run_that_is_stopped_keeps_its_best_plan(api):
    round = api.post("holiday/rounds/", name="Large")["url"]
    api.post(round + "sample/")
    address = api.post(round + "runs/", time_limit=3600, settings={"objective": "fair"})["url"]
    api.follow(address, until=lambda run: run["status"] != "unknown")
    api.post(address + "stop/")
    run = api.follow(address, until=lambda run: run["ended_at"])
    assert run["stop_requested"]
    assert api.get(run["plan_url"])["valid"]


def test_a_long_import_is_followed_at_its_address(api):
    round = filled(api, "holiday")
    children = "id,birthdate,notes\n" + "".join(f"n{n},2017-01-01,{'x' * 1000}\n" for n in range(600))
    reply = api.upload(round + "imports/", {"children": children})
    assert reply.status_code == 202
    assert api.follow(succeeded(reply)["url"], until=lambda each: not each["busy"])["state"] == "applied"
    assert api.get(round + "tables/children/")["count"] == 602


def test_the_example_of_the_manual_runs_as_written(api):
    manual = (Path(settings.BASE_DIR) / "docs" / "api.md").read_text(encoding="utf-8")
    code, printed = (re.search(rf"```{sort}\n(.*?)```", manual, re.DOTALL)[1] for sort in ("python", "text"))
    environment = os.environ | {"PLACET_URL": api.site.url, "PLACET_TOKEN": api.secret, "no_proxy": "*"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=PATIENCE
    )
    assert (done.stderr, done.stdout) == ("", printed)


def operations_to_fuzz(schema):
    """One kind stands for all where they share an operation word for word. What undoes most comes last."""
    alike, chance = defaultdict(list), random.Random(SEED)
    for path, methods in schema["paths"].items():
        kind = next((each for each in settings.KINDS if path.startswith(f"{ROOT}{each}/")), "holiday")
        for method, described in methods.items():
            shape = json.dumps(described | {"operationId": None, "tags": None})
            alike[path.replace(f"{ROOT}{kind}/", "/"), method, shape].append((kind, path, method))

    def turn(operation):
        _kind, path, method = operation
        return (
            path.endswith("{round_id}/") and method != "get",
            method == "delete",
            method != "get",
            -len(path),
        )

    return sorted(map(chance.choice, alike.values()), key=turn)


def test_generated_requests_get_no_crash_and_no_reply_outside_the_schema(api):
    schema = schemathesis.openapi.from_dict(api.session.get(f"{api.site.url}{ROOT}schema/").json())
    schema.config.generation.update(with_security_parameters=False)
    known, statuses = {kind: furnish(api, kind) for kind in settings.KINDS}, Counter()
    failures = {}
    conformance = [
        not_a_server_error,
        checks.status_code_conformance,
        checks.content_type_conformance,
        checks.response_schema_conformance,
    ]

    def fuzz(operation, mode, real):
        @hypothesis.seed(f"{SEED} {operation.label}")
        @hypothesis.settings(
            max_examples=FUZZ_EXAMPLES,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(operation.as_strategy(generation_mode=mode))
        def send(case):
            # Made-up ids would never get past a 404.
            case.path_parameters = {name: real[name] for name in re.findall(r"{(\w+)}", operation.path)}
            reply = case.call(base_url=api.site.url, session=api.session, headers=dict(api.session.headers))
            try:
                case.validate_response(reply, checks=conformance)
            except FailureGroup as failure:
                failures[operation.label] = str(failure)
            statuses[reply.status_code] += 1
            if reply.status_code == 202 and "/imports/" not in operation.path:
                api.post(reply.json()["url"] + "stop/")

        send()

    for kind, path, method in operations_to_fuzz(schema.raw_schema):
        operation = schema[path][method]
        for mode in schemathesis.GenerationMode:
            if mode.is_positive or operation.body or operation.query:
                fuzz(operation, mode, values_for(path, kind, known[kind]))
    assert not failures, "\n\n".join(failures.values())
    assert statuses[200] > 200, statuses
    assert statuses[400] > 200, statuses
    assert statuses[401] == statuses[403] == statuses[429] == 0, statuses
