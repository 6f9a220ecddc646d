"""Tags that every template has without loading them.

They find `names` in the context, and on the pages `links` and `request` too.
"""

from __future__ import annotations

import re
import secrets
from collections.abc import Sequence
from typing import Any

from django import template
from django.template import Context
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from apps import text
from apps.engine.report.blocks import Block, Listing
from apps.sheets.values.dates import as_end
from apps.sheets.values.family_names import by_family_name
from apps.ui import charts, listings
from apps.ui.browsing import Browsing
from apps.ui.forms import PAGE_KEY

_FIGURE = re.compile(r"\b\d(?:[.,\u202f\xa0]?\d)*\b")

register = template.Library()
register.filter("as_end", as_end)
register.filter("money", lambda amount, currency: text.say(text.in_currency(amount, currency)))
register.filter("line_chart", charts.line_chart)
register.filter("histograms", charts.histograms)
register.filter("bar_shapes", charts.bar_shapes)


@register.simple_tag(takes_context=True)
def csrf_token(context: Context) -> SafeString:
    """Stands in for Django's tag, which no form can do without, and adds the form's one-time key."""
    key = format_html('<input type="hidden" name="{}" value="{}">', PAGE_KEY, secrets.token_urlsafe(24))
    return format_html("{}{}", CsrfTokenNode().render(context), key)


@register.simple_tag(takes_context=True)
def say(context: Context, value: text.Sayable) -> str:
    """Any value in the reader's language, with people and things by name."""
    return text.say(value, context.get("names"))


@register.simple_tag(takes_context=True)
def say_with_figures(context: Context, value: text.Sayable) -> SafeString:
    """A sentence whose numbers stand out."""
    words, figures = _FIGURE.split(sentence := say(context, value)), _FIGURE.findall(sentence)
    return format_html(
        "{}{}", format_html_join("", "{}<b>{}</b>", zip(words, figures, strict=False)), words[-1]
    )


@register.simple_tag(takes_context=True)
def in_order_of_names(context: Context, things: Sequence[Any], person: str) -> list[Any]:
    """By the family name of whoever each has in its attribute `person`. Solvers know no names to sort by."""
    return sorted(things, key=lambda each: by_family_name(say(context, getattr(each, person))))


@register.simple_tag(takes_context=True)
def link(context: Context, ref: text.Ref) -> str:
    """The address of the page about a person or a course, where there is one."""
    links = context.get("links")
    return (links(ref) if links else None) or ""


@register.simple_tag(takes_context=True)
def blocks(context: Context, shown: Sequence[Block], prefix: str = "b") -> SafeString:
    """Each block as a card. Two lists of blocks on one page need different prefixes."""
    assert context.template
    card = context.template.engine.get_template("report/block.html")
    cards = []
    for number, block in enumerate(shown, 1):
        with context.push(part=block, anchor=f"{prefix}{number}"):
            cards.append(card.render(context))
    return mark_safe("".join(cards))


@register.simple_tag(takes_context=True)
def listing(context: Context, block: Listing) -> listings.Shown:
    request = context.get("request")
    browsing = Browsing(request.GET, context["anchor"]) if request else None
    return listings.show(block, context.get("names"), context.get("links"), browsing)
