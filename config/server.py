"""Serves the application with waitress, for `placet serve` and `placet demo`."""

from __future__ import annotations

import os
import signal
import socket
from functools import partial

import click

from config.forking import keep_running
from config.management import start_django

THREADS = 8
CONNECTIONS = 900
"""A browser keeps several open. With the server's own files they must stay below the usual limit, 1024."""
LARGEST_REQUEST = 210 * 2**20


def run(host: str, port: int, *, demo: bool = False, processes: int = 1) -> None:
    listener = _listen(host, port)
    shown_host = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    if not os.environ.get("PLACET_URL"):
        os.environ["PLACET_URL"] = f"http://{shown_host}:{listener.getsockname()[1]}"
        if shown_host == "127.0.0.1" != host:
            click.echo("Set PLACET_URL to the address that other machines use, or they will be refused.")
    greeting = _prepare(demo=demo)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if processes == 1:
        _serve(listener, greeting)
        return

    from django.db import connections

    import config.urls  # noqa: F401  (loaded once for all of them)

    connections.close_all()
    click.echo(greeting)
    keep_running(partial(_serve, listener), processes)


def _serve(listener: socket.socket, greeting: str = "") -> None:
    from waitress.server import create_server

    from config import workers
    from config.wsgi import application

    # Django counts the proxies itself, from the forwarded addresses.
    server = create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=CONNECTIONS,
        channel_timeout=30,
        cleanup_interval=10,
        asyncore_use_poll=True,
        max_request_body_size=LARGEST_REQUEST,
        url_scheme=os.environ["PLACET_URL"].partition(":")[0],
        clear_untrusted_proxy_headers=False,
    )
    if greeting:
        click.echo(greeting)
    try:
        server.run()
    finally:
        workers.wind_up()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise click.ClickException(f"Cannot serve on {host}, port {port}: {error.strerror}.") from error


def _prepare(*, demo: bool) -> str:
    """Brings the database up to date, and says where to go first."""
    start_django()

    from django.conf import settings
    from django.db import OperationalError, connection

    from apps.accounts.delivery import has_mail_server
    from apps.accounts.first_owner import first_owner_link, is_unowned
    from apps.rounds.demo import prepare_demo

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise click.ClickException(f"The database cannot be reached: {error}") from error
    real_data = click.ClickException(
        f"{settings.DATA_DIR} holds real data. Give the demo another --data-dir."
    )
    if demo and "accounts_user" in connection.introspection.table_names() and not is_unowned():
        raise real_data  # before migrating it, after which its own release would refuse to serve it
    _migrate()
    greeting = (
        f"Placet is at {settings.SITE_URL}/ and keeps its files in {settings.DATA_DIR}. Ctrl-C stops it."
    )
    if not has_mail_server():
        greeting += "\nThere is no mail server (EMAIL_URL), so mail is printed here and not delivered."
    if demo:
        if not prepare_demo():
            raise real_data
        settings.DEMO = True
    elif link := first_owner_link():
        greeting += (
            f"\nNobody owns this installation yet. To become its owner, open this link:\n\n    {link}\n"
        )
    return greeting


def _migrate() -> None:
    """Servers that start together take turns. An earlier release does not touch a later one's data."""
    from django.core.management import call_command
    from django.db import connection

    from config.backups.archive import BackupError
    from config.backups.schema import applied_migrations, in_order

    try:
        if connection.vendor == "postgresql":
            connection.cursor().execute("SELECT pg_advisory_lock(hashtext('placet.migrate'))")
        in_order(applied_migrations())
        call_command("migrate", verbosity=0, interactive=False)
    except BackupError as error:
        raise click.ClickException(str(error)) from error
    finally:
        connection.close()  # which frees the lock
