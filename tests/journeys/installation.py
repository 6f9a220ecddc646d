"""A real installation for a test: `placet serve`, and `placet worker` if REDIS_URL is set."""

import os
import re
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psycopg

PATIENCE = 120


class Installation:
    def __init__(self, folder, stack, borrow_servers=True, like=None):
        """With `borrow_servers` it uses the PostgreSQL and Redis that the environment names.

        It begins with a copy of the data of the installation that it is `like`, or else with none.
        """
        self.folder, self._stack = folder, stack
        self.log = folder / "log.txt"
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("DJANGO_", "PLACET_", "EMAIL_"))
        } | {"PLACET_DATA_DIR": str(folder / "data"), "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}
        if not borrow_servers:
            self.environment |= {"DATABASE_URL": "", "REDIS_URL": ""}
        elif url := os.environ.get("DATABASE_URL"):
            self.environment["DATABASE_URL"] = stack.enter_context(_own_database(url, like))
        if like:
            shutil.copytree(
                like.folder / "data", folder / "data", ignore=shutil.ignore_patterns("secret-key")
            )

    def start(self, *arguments):
        with self.log.open("ab") as log:
            command = [sys.executable, "-m", "placet", *arguments]
            process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=subprocess.STDOUT)
        self._stack.callback(_end, process)
        return process

    def serve(self, command="serve", port=0, options=()):
        seen = len(self.output)
        self.server = self.start(
            command, "--port", str(port), "--data-dir", self.environment["PLACET_DATA_DIR"], *options
        )
        self.url = self.environment["PLACET_URL"] = self.wait_for(r"Placet is at (http://[^/]+)/", after=seen)

    def add_worker(self):
        """Without Redis the server is its own worker."""
        self.worker = self.start("worker") if self.environment.get("REDIS_URL") else self.server

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace") if self.log.exists() else ""

    def wait_for(self, pattern, after=0):
        """The first group of the latest match in what the processes have printed."""
        end = time.monotonic() + PATIENCE
        while not (found := re.findall(pattern, self.output[after:], re.DOTALL)):
            assert time.monotonic() < end, f"Nothing like {pattern!r} in:\n{self.output}"
            time.sleep(0.1)
        return found[-1]

    def link_mailed_to(self, address, after=0):
        return self.wait_for(rf"\nTo: {re.escape(address)}\n.*?(http\S+/invitations/\S+)", after)

    def code_mailed_to(self, address, after=0):
        return self.wait_for(rf"\nTo: {re.escape(address)}\n(?:(?!\nTo: ).)*?\n([A-Z0-9-]{{6,}})\n", after)


@contextmanager
def installed(folder, like=None):
    with ExitStack() as stack:
        yield Installation(folder, stack, like=like)


@contextmanager
def _own_database(url, like):
    name = f"test_placet_{uuid.uuid4().hex}"
    template = urlsplit(like.environment["DATABASE_URL"]).path[1:] if like else "template1"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _end(process):
    process.terminate()
    try:
        process.wait(PATIENCE)
    finally:
        process.kill()
