"""A client that holds every reply to the schema, and a round that has something at every address."""

import json
import re
from functools import cache
from urllib.parse import urlsplit

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import resolve
from jsonschema_rs import Draft202012Validator

from apps.api.reference import document
from apps.api.tokens import make_token
from tests.api.examples import EXAMPLES

ROOT = "/api/v1/"


@cache
def schema():
    return json.loads(document())


def template_of(route):
    """A route of Django's as the schema spells it."""
    return "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route)


def check_against_schema(method, address, reply):
    described = schema()["paths"].get(template_of(resolve(urlsplit(address).path).route), {})
    if method not in described:
        assert reply.status_code in (404, 405) or method == "head"
        return
    content = described[method]["responses"][str(reply.status_code)].get("content", {})
    if "application/json" in content:
        _validator(json.dumps(content["application/json"]["schema"])).validate(reply.json())


@cache
def _validator(shape):
    return Draft202012Validator(json.loads(shape) | {"components": schema()["components"]})


class Api:
    """`api.post(address, field=…)` gives the reply's JSON, and fails unless it has succeeded."""

    def __init__(self, secret=None):
        self.client = Client(headers={"Authorization": f"Bearer {secret}"} if secret else {})

    def send(self, method, address, body=None, **options):
        address = address if address.startswith(("/", "http")) else ROOT + address
        if body is not None:
            options = {"data": json.dumps(body), "content_type": "application/json"} | options
        reply = getattr(self.client, method)(address, **options)
        check_against_schema(method, address, reply)
        return reply

    def get(self, address, /, **parameters):
        return succeeded(self.send("get", address, query_params=parameters))

    def post(self, address, /, **body):
        return succeeded(self.send("post", address, body))

    def patch(self, address, /, **body):
        return succeeded(self.send("patch", address, body))

    def delete(self, address):
        return succeeded(self.send("delete", address))

    def list(self, address, /, **parameters):
        return self.get(address, **parameters)["results"]

    def upload(self, address, files, /, **fields):
        """Gives the reply itself. `files` are CSV texts by their names."""
        fields = {name: json.dumps(v) if isinstance(v, dict) else v for name, v in fields.items()}
        parts = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in files.items()]
        return self.send("post", address, data=fields | {"files": parts})

    def refused(self, method, address, /, **body):
        """The status, and the place of each fault."""
        return refusal(self.send(method, address, None if method == "get" else body))


def succeeded(reply):
    assert 200 <= reply.status_code < 300, reply.content
    return reply.json() if reply.content else None


def refusal(reply):
    return reply.status_code, [(f["origin"], f["row"], f["field"]) for f in reply.json()["faults"]]


def api_of(membership, **options):
    return Api(make_token(membership=membership, name="Test", **options))


def filled(api, kind, **settings):
    """The address of a new round with the kind's example."""
    round = api.post(f"{kind}/rounds/", name="Autumn", time_zone="Europe/Zurich")["url"]
    api.post(round + "tables/", rows=EXAMPLES[kind].tables)
    api.patch(round + "settings/", **EXAMPLES[kind].settings | settings)
    return round


def publish(api, round, rows):
    plan = api.post(round + "plans/", rows=rows)
    for step in ("approve/", "publish/"):
        plan = api.post(plan["url"] + step, version=plan["version"])
    return plan


def exception_in(api, round, kind):
    """It outlasts the draft in which it is made."""
    example = EXAMPLES[kind]
    draft = api.post(round + "plans/", rows=example.best)["url"]
    breach = (
        {"added": [{"child": "2", "occurrence": "p"}]} if kind == "holiday" else {"removed": example.best[:1]}
    )
    api.post(draft + "edits/", version=0, note="By phone", **breach)
    api.delete(draft)
    return api.list(round + "exceptions/")[-1]["id"]


def furnish(api, kind, **settings):
    """Gives a value for each part of an address, and the `subject` of `another` participant."""
    example, round = EXAMPLES[kind], filled(api, kind, **settings)
    api.post(round + "invitations/")
    people = {each["email"]: each for each in api.list(round + "participants/")}
    own = people.pop(example.participant)
    published, draft = publish(api, round, example.best), api.post(round + "plans/", rows=example.best)
    api.post(draft["url"] + "edits/", version=0, note="To see", **example.worse)
    exception = exception_in(api, round, kind)
    api.post(round + "pins/", added=example.best[:1])
    run = api.post(round + "runs/", time_limit=1)
    api.post(run["url"] + "stop/")
    preview = api.upload(round + "imports/", {example.subjects: "id,Hat\nnew,red\n"}, dry_run=True)
    known = {
        "round_id": api.patch(round, phase="collecting")["id"],
        "plan_id": draft["id"],
        "other_id": published["id"],
        "run_id": run["id"],
        "exception_id": exception,
        "import_id": preview.json()["id"],
        "member_id": api.post(round + "planners/", email="pia@example.org")["id"],
        "subject": own["subject"],
        "another": next(iter(people.values()))["subject"],
        "table": example.subjects,
        "number": 1,
        "mail_id": api.list(round + "outbox/", state="held")[0]["id"],
    }
    if kind == "holiday":
        bill = api.post(f"{round}participants/{own['subject']}/payments/", amount=5, day="2027-09-01")
        known["payment_id"] = bill["payments"][0]["id"]
    if kind == "teaching":
        api.patch(own["wishes_url"], expected_credits=2)
        known["claim_id"] = api.list(round + "claims/")[0]["id"]
    if kind == "classes":
        study = api.post(round + "studies/", count=2)
        known["study_id"] = api.post(study["url"] + "stop/")["id"]
    return known


def values_for(template, kind, known):
    """What makes one of the schema's addresses lead to something of a furnished round."""
    table = re.search(r"/tables/(\w+)/", template)
    rows = EXAMPLES[kind].tables.get(table[1] if table else known["table"], [{}])
    filename = "plan.csv" if "/plans/" in template else "tables.xlsx"
    return known | {"row_id": rows[0].get("id"), "filename": filename}
