"""The syntax that OPL and MiniZinc data files share: comments, and statements that end in a semicolon."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.sheets.dataset import BadInput, Fault, File
from apps.sheets.formats.decoding import decode
from apps.sheets.values.spelling import shortened
from apps.text import Text, _

MOST_BYTES = 2_000_000

_UNSET = dict.fromkeys(
    ("min_credits", "max_credits", "terms_per_year", "quarter_system", "frontier", "tune_penalty", "penalty"),
    "",
)
"""A benchmark is whole in itself, so it inherits nothing from the round that it is uploaded to."""

_TOKEN = re.compile(
    r"""(?P<skipped> \s+ | (?://|%)[^\n]*
        | /\* (?:(?!/\*|\*/).)*+ \*/
        | /\* (?:(?!/\*|\n[ \t]*(?:\w+[ \t]*=|constraint\b)).)*+  # left open: it ends at the next statement
        )
    | "[^"\n]*" | -?[0-9]+\.[0-9]+ | -?\w+ | \.\. | .""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    text: str
    line: int


class DataFile:
    """A file's statements. Asking for what it lacks or has wrong raises `BadInput`, with the line."""

    def __init__(self, file: File) -> None:
        self.name = file.name
        if len(file.content) > MOST_BYTES:
            raise self.refusal(_("A benchmark file may be at most 2 MB."))
        text, self.warnings = decode(file)
        self.values: dict[str, list[Token]] = {}
        """For each name: the name itself, and the tokens after its `=`."""
        self.others: list[list[Token]] = []
        self._used: set[str] = set()
        for first, *rest in _statements(text):
            if not rest or rest[0].text != "=":
                self.others.append([first, *rest])
            elif first.text in self.values:
                raise self.refusal(_("“{name}” is given twice.", name=shortened(first.text)), first)
            elif sign := next((token for token in rest[1:] if token.text == "="), None):
                raise self.refusal(
                    _("A semicolon is missing after “{name}”.", name=shortened(first.text)), sign
                )
            else:
                self.values[first.text] = [first, *rest[1:]]

    def refusal(self, message: Text, at: Token | None = None) -> BadInput:
        return BadInput([Fault(message, self.name, at.line if at else None, value=at.text if at else "")])

    def unexpected(self, token: Token) -> BadInput:
        return self.refusal(_("“{value}” is not expected here.", value=shortened(token.text)), token)

    def tokens(self, name: str) -> list[Token]:
        if name not in self.values:
            raise self.refusal(_("The file gives no value for “{name}”.", name=name))
        self._used.add(name)
        return self.values[name][1:]

    def single(self, name: str) -> Token:
        if len(tokens := self.tokens(name)) != 1:
            raise self.refusal(_("“{name}” must be one number.", name=name), self.values[name][0])
        return tokens[0]

    def within(self, name: str, brackets: str) -> list[Token]:
        """What stands between a value's brackets, without commas. `array2d(…)` around them is passed over."""
        tokens = self.tokens(name)
        texts = [token.text for token in tokens]
        if texts[:1] in (["array1d"], ["array2d"]) and texts[-1] == ")" and "[" in texts:
            tokens = tokens[texts.index("[") : -1]
        if len(tokens) < 2 or (tokens[0].text, tokens[-1].text) != tuple(brackets):
            message = _("“{name}” must be a list in {brackets}.", name=name, brackets=" ".join(brackets))
            raise self.refusal(message, self.values[name][0])
        return [token for token in tokens[1:-1] if token.text != ","]

    def number(self, token: Token, most: int, *, least: int = 1) -> int:
        if not (re.fullmatch("[0-9]{1,9}", token.text) and least <= int(token.text) <= most):
            message = _(
                "“{value}” is not a whole number from {least} to {most}.",
                value=shortened(token.text),
                least=least,
                most=most,
            )
            raise self.refusal(message, token)
        return int(token.text)

    def check_count(self, name: str, items: Sequence[object], expected: int) -> None:
        if len(items) != expected:
            message = _(
                "“{name}” should have {expected} entries, but has {found}.",
                name=name,
                expected=expected,
                found=len(items),
            )
            raise self.refusal(message, self.values[name][0])

    def settings(self, names: Mapping[str, str]) -> dict[str, str]:
        """The settings that the file has under these names."""
        given = {setting: self.single(name) for setting, name in names.items()}
        texts = {setting: token.text for setting, token in given.items()}
        try:
            CurriculumSettings.parse(texts)
        except BadInput as error:
            raise BadInput(
                Fault(each.message, self.name, given[each.column].line, names[each.column], each.value)
                for each in error.faults
            ) from error
        return _UNSET | texts

    def remarks(self) -> list[Fault]:
        """Warnings, with one for each value that nobody has asked for."""
        unused = [tokens[0] for name, tokens in self.values.items() if name not in self._used]
        return self.warnings + [
            Fault(_("“{name}” is not used.", name=shortened(name.text)), self.name, name.line)
            for name in unused
        ]


def _statements(text: str) -> Iterator[list[Token]]:
    line = 1
    statement: list[Token] = []
    for found in _TOKEN.finditer(text.replace("\r\n", "\n").replace("\r", "\n") + "\n;"):
        if found["skipped"]:
            line += found[0].count("\n")
        elif found[0] != ";":
            statement.append(Token(found[0], line))
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement
