"""Follows links from page to page, and stops once at each kind of page."""

from collections import deque
from pathlib import PurePosixPath
from urllib.parse import urldefrag, urlsplit

from django.urls import resolve
from playwright.sync_api import Error

SHAPED_BY_KIND = {
    "round",
    "check",
    "settings",
    "table",
    "edit_row",
    "plan",
    "plan_section",
    "board",
    "subject",
    "about",
}
"""The shared pages that look different for each kind of round."""


def kind_of_page(url):
    match = resolve(urlsplit(url).path)
    telling = ("round_id", "section") if match.view_name in SHAPED_BY_KIND else ()
    return (match.view_name, *(str(match.kwargs[name]) for name in telling if name in match.kwargs))


def tour(page, start="/", seen=None):
    """Yields each kind of page while the browser is on it. `seen` holds the kinds to pass over."""
    seen = set() if seen is None else seen
    page.goto(start)
    site, waiting = urlsplit(page.url).netloc, deque([page.url])
    seen.discard(kind_of_page(page.url))
    while waiting:
        url = waiting.popleft()
        if (kind := kind_of_page(url)) in seen:
            continue
        seen.add(kind)
        if not _opens_as_a_page(page, url):
            continue
        links = page.eval_on_selector_all("a[href]:not([download])", "links => links.map(link => link.href)")
        waiting.extend(urldefrag(link).url for link in links if _is_page(urlsplit(link), site))
        yield kind


def _opens_as_a_page(page, url):
    try:
        reply = page.goto(url)
    except Error as error:
        if "Download is starting" in error.message:
            return False
        raise
    assert reply is None or reply.ok, f"{url} answers {reply.status}."
    return reply is None or reply.headers["content-type"].startswith("text/html")


def _is_page(parts, site):
    return parts.scheme == "http" and parts.netloc == site and not PurePosixPath(parts.path).suffix
