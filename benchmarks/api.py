"""Loads a round through the API of a real server, as files and as JSON, and counts the queries of its lists.

python -m benchmarks.api [--shared FOLDER] [--instance NAME]
"""

from __future__ import annotations

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
import requests

from config.management import set_up_process

REPEATS = 3
MOST_SECONDS = 10
PAGES = (1, 1000)


class Api:
    def __init__(self, url: str, secret: str) -> None:
        self.root, self.session = f"{url}/api/v1/", requests.Session()
        self.session.trust_env = False
        self.session.headers["Authorization"] = f"Bearer {secret}"

    def call(self, method: str, address: str, **options: Any) -> Any:
        reply = self.session.request(method, address, **options)
        if not reply.ok:
            raise click.ClickException(reply.text)
        return reply.json()

    def new_round(self) -> str:
        return str(self.call("POST", self.root + "holiday/rounds/", json={"name": "Benchmark"})["url"])

    def tables(self, round: str) -> list[dict[str, Any]]:
        return list(self.call("GET", round + "tables/")["results"])

    def rows(self, address: str) -> Iterator[dict[str, Any]]:
        page: dict[str, Any] = {"next": f"{address}?limit={max(PAGES)}"}
        while page["next"]:
            page = self.call("GET", page["next"])
            yield from page["results"]


@contextmanager
def served() -> Iterator[str]:
    command = [sys.executable, "-u", "-m", "placet", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            greetings = (re.search(r"Placet is at (http://[^/]+)/", line) for line in server.stdout or ())
            yield next(filter(None, greetings))[1]
        finally:
            server.terminate()


def new_token() -> str:
    from django_scopes import scope

    from apps.accounts.models import User
    from apps.accounts.services import found_organisation
    from apps.api.tokens import make_token

    organisation = found_organisation(name="Benchmark", owner=User.objects.create_user("owner@example.org"))
    with scope(organisation=organisation):
        return make_token(membership=organisation.memberships.get(), name="Benchmark")


def load_files(api: Api, folder: Path, round: str) -> None:
    files = [("files", (path.name, path.read_bytes())) for path in sorted(folder.glob("*.csv"))]
    upload = api.call("POST", round + "imports/", files=files)
    while upload["busy"]:
        time.sleep(0.2)
        upload = api.call("GET", upload["url"])


def load_json(api: Api, tables: dict[str, Any], round: str) -> None:
    api.call("POST", round + "tables/", json={"rows": tables})


def report_load(api: Api, way: str, load: Callable[[str], None], rows: int) -> bool:
    """Each time into a new round, which must then hold all the rows."""
    times, whole = [], True
    for _each in range(REPEATS):
        round, started = api.new_round(), time.perf_counter()
        load(round)
        times.append(time.perf_counter() - started)
        whole &= sum(table["count"] for table in api.tables(round)) == rows
    seconds = statistics.median(times)
    met = whole and seconds < MOST_SECONDS
    click.echo(f"| {way} | {rows:,} | {seconds:.2f} s | {'yes' if met else '**no**'} |")
    return met


def report_queries(secret: str, tables: list[dict[str, Any]]) -> bool:
    """Counted within this process, on the server's database."""
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    client, met = Client(headers={"Authorization": f"Bearer {secret}", "Host": "localhost"}), True
    click.echo("\n| List | Rows in the long page | Queries for one row | Queries for the long page |")
    click.echo("|---|---|---|---|")
    for table in tables:
        counts = []
        for limit in PAGES:
            with CaptureQueriesContext(connection) as queries:
                length = len(client.get(table["url"], {"limit": limit}).json()["results"])
            counts.append(len(queries))
        met &= counts[1] <= counts[0]
        click.echo(f"| `{table['name']}` | {length:,} | {counts[0]} | {counts[1]} |")
    return met


def measure(url: str, folder: Path) -> bool:
    secret = new_token()
    api = Api(url, secret)
    load_files(api, folder, first := api.new_round())
    tables = api.tables(first)
    rows = {table["name"]: list(api.rows(table["url"])) for table in tables}
    total = sum(map(len, rows.values()))
    click.echo(f"| `{folder.name}` | Rows | Time | Under {MOST_SECONDS} s |\n|---|---|---|---|")
    met = [
        total > 0,
        report_load(api, "As CSV files", partial(load_files, api, folder), total),
        report_load(api, "As JSON, in one request", partial(load_json, api, rows), total),
        report_queries(secret, tables),
    ]
    return all(met)


@click.command()
@click.option("--shared", default="../shared", type=click.Path(exists=True, path_type=Path))
@click.option("--instance", default="morges-size")
def main(shared: Path, instance: str) -> None:
    import django

    with tempfile.TemporaryDirectory() as data_dir:
        os.environ.update(PLACET_DATA_DIR=data_dir, PLACET_URL="", DATABASE_URL="", REDIS_URL="")
        with served() as url:
            set_up_process()
            django.setup()
            met = measure(url, shared / "data" / "holiday" / instance)
    if not met:
        raise click.ClickException("A target was missed.")


if __name__ == "__main__":
    main()
