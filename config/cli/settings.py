"""A kind's settings on the command line: from flags, else from the files, else guessed or the default."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from apps.engine.planner import Inputs, Planner
from apps.engine.settings import Setting, Settings
from apps.sheets.dataset import BadInput, Dataset, Fault
from config.cli.planning import flag


def settings_from(
    planner: Planner[Any, Any], dataset: Dataset, flags: Mapping[str, Any]
) -> tuple[Settings, list[Setting]]:
    """Also gives the settings that were guessed without certainty."""
    described = planner.settings
    texts = dataset.settings | _given(described, flags)
    try:
        settings = described.parse(texts)
    except BadInput as error:
        raise with_flags(described, error.faults) from error
    guesses = planner.guesses(Inputs(dataset, settings))
    needed = {name: guesses[name] for name in described.to_decide() if name not in texts}
    assumed = [each for each in described.describe() if each.name in needed and not needed[each.name].certain]
    return settings.guessing(needed), assumed


def with_flags(described: type[Settings], faults: Iterable[Fault]) -> BadInput:
    """A fault that has a column but no file is about a setting, which the user knows by its flag."""
    groups = {each.group for each in described.describe() if each.group}

    def flag_of(name: str) -> str:
        group, _sign, member = name.partition("_")
        return f"{flag(group)} {member}" if group in groups else flag(name)

    return BadInput(
        Fault(each.message, flag_of(each.column), value=each.value)
        if each.column and not each.source
        else each
        for each in faults
    )


def _given(described: type[Settings], flags: Mapping[str, Any]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for each in described.describe():
        if each.group:
            pairs = (pair.partition("=") for pair in flags[each.group])
            texts |= {f"{each.group}_{name.strip().replace('-', '_')}": value for name, _sign, value in pairs}
        elif (given := flags[each.name]) is not None:
            texts[each.name] = given if isinstance(given, str) else each.cell.format(given)
    return texts
