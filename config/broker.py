"""Celery's transport for Redis, mended so that a worker outlives Redis.

Kombu 5.7 needs this: its `QoS.ack` writes to Redis before it frees the task's place, and no setting changes
that. A task that ended while Redis was away would keep its place, and the worker would take no other.
"""

from __future__ import annotations

from typing import Any

from kombu.transport import redis, virtual
from redis import RedisError


class QoS(redis.QoS):
    def ack(self, delivery_tag: Any) -> None:
        try:
            super().ack(delivery_tag)
        except RedisError:
            virtual.QoS.ack(self, delivery_tag)


def mend() -> None:
    """A transport of our own would do too, but kombu knows `rediss://` only by its transport's name."""
    redis.Channel.QoS = QoS
