"""`GET /healthz`: whether the database, the broker, the workers and the mail server do their part."""

from __future__ import annotations

from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from redis import Redis, RedisError

from apps.accounts.delivery import has_mail_server
from apps.accounts.mail import is_held_up
from apps.jobs.queues import QUEUES, has_worker
from config.request_log import Handler


def answer_first(get_response: Handler) -> Handler:
    """Other middleware needs the database, HTTPS or the public host name, and a probe may have none."""
    return lambda request: healthz(request) if request.path_info == "/healthz" else get_response(request)


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Pages need only the database, so nothing else takes a server out of service, unless `?strict`."""
    database, broker = _database_answers(), _broker_answers()
    checks = {
        "database": database,
        "broker": broker,
        **{f"{queue}_worker": broker and has_worker(queue) for queue in QUEUES},
    }
    mail_flows = database and not is_held_up()
    # To run without a mail server is the operator's choice, and no fault for their monitoring to report.
    status = "ok" if all(checks.values()) and mail_flows else "degraded" if database else "down"
    checks["mail_server"] = mail_flows and has_mail_server()
    passes = status == "ok" if "strict" in request.GET else database
    return JsonResponse({"status": status, "checks": checks}, status=200 if passes else 503)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True


def _broker_answers() -> bool:
    if not settings.REDIS_URL:
        return True
    try:
        with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2) as redis:
            return bool(redis.ping())
    except RedisError:
        return False
