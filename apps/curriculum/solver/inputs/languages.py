"""The words of `languages.toml`."""

from __future__ import annotations

import tomllib
from functools import reduce
from importlib.resources import files

_LANGUAGES = tomllib.loads(files(__package__).joinpath("languages.toml").read_text(encoding="utf-8"))


def words_for(*keys: str) -> tuple[str, ...]:
    """What all languages list under these keys, such as `"columns", "credits"`."""
    lists = (
        reduce(lambda table, key: table.get(key, {}), keys, language) for language in _LANGUAGES.values()
    )
    return tuple(word for words in lists for word in words)
