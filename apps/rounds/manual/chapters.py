"""Turns the manual's Markdown into HTML."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify
from markdown_it import MarkdownIt
from markdown_it.token import Token

NAMES = (
    *("rounds", "files", "holiday", "families", "teaching", "classes", "curriculum"),
    *("security", "api", "commands", "operations", "performance", "architecture"),
)
"""In the order of reading: for staff, then for whoever installs or extends Placet."""

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_CHAPTER = re.compile(r"(\w+)\.md(#.*)?")


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    html: SafeString


@cache
def chapter(name: str) -> Chapter:
    tokens = _MARKDOWN.parse((settings.BASE_DIR / "docs" / f"{name}.md").read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", slugify(following.content))
        if token.attrs.pop("style", "") == "text-align:right":  # the pages allow no inline style
            token.attrSet("class", "number")
        for child in token.children or ():
            _link_to_page(child)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    for tag in ("table", "pre"):
        html = html.replace(f"<{tag}>", f'<div class="scroll" tabindex="0"><{tag}>')
        html = html.replace(f"</{tag}>", f"</{tag}></div>")
    return Chapter(name, tokens[1].content.replace("`", ""), mark_safe(html))


def address_of(part: str) -> str:
    """`part` is a chapter's name, perhaps with `#` and a heading's anchor."""
    name, mark, anchor = part.partition("#")
    return reverse("manual", args=[name]) + mark + anchor


def _link_to_page(token: Token) -> None:
    if token.type == "link_open" and (found := _CHAPTER.fullmatch(str(token.attrs["href"]))):
        token.attrSet("href", address_of(found[1] + (found[2] or "")))
