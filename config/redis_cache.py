"""A cache on Redis that falls back on this process's memory, so that pages outlive Redis.

Limits on signing in then count in each process, and do not lapse. They would with django-redis, which can
only ignore failures. django-cache-fallback asks Redis on every call, so each request would wait for it.
"""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

PAUSE_SECONDS = 3
"""For so long after a failure Redis is not asked, so that not every request waits for it."""

logger = logging.getLogger(__name__)


def _either(name: str) -> Callable[..., Any]:
    def call(self: FallbackCache, *arguments: Any, **options: Any) -> Any:
        if time.monotonic() >= FallbackCache.paused_until:
            try:
                return getattr(self.redis, name)(*arguments, **options)
            except RedisError as error:
                FallbackCache.paused_until = time.monotonic() + PAUSE_SECONDS
                logger.warning("Redis cannot be reached: %s", error)
        return getattr(self.memory, name)(*arguments, **options)

    return call


class FallbackCache(BaseCache):
    paused_until = 0.0

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        waits = {"socket_connect_timeout": 2, "socket_timeout": 2}
        self.redis = RedisCache(location, params | {"OPTIONS": waits})
        self.memory = LocMemCache(location, params | {"OPTIONS": {"MAX_ENTRIES": 100_000}})

    add = _either("add")
    clear = _either("clear")
    delete = _either("delete")
    get = _either("get")
    incr = _either("incr")
    set = _either("set")
    touch = _either("touch")
