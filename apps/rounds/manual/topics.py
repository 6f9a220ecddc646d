"""Which part of the manual each page is about. A kind says so for its own pages, in `Kind.manual`."""

from __future__ import annotations

from collections.abc import Mapping

from django.conf import settings
from django.urls import ResolverMatch

from apps.rounds.kinds import kind_named

COMMON = {
    "rounds#finding-your-way": "round search about log",
    "rounds#roles": "members remove_member planners answers invitation organisation new_organisation",
    "rounds#phases": "details delete_round",
    "rounds#data": "table add_row edit_row delete_row check",
    "rounds#importing-again": "import",
    "files": "upload upload_table",
    "rounds#runs": "plans new_run run",
    "rounds#reading-a-plan": "plan plan_section statement edit_plan delete_plan",
    "rounds#the-review-desk": "subject board card add_to_plan preview compare upload_plan",
    "rounds#exceptions": "pins",
    "rounds#publishing": "review_plan decide version version_section",
    "rounds#mail": "outbox paper_letters staff_mail",
    "security#retention": "retention anonymise_round",
    "api": "tokens docs",
    "rounds": "",
}


def topic_of(page: ResolverMatch | None, kind: str = "") -> str:
    """`kind` is that of the round that the page belongs to, if any."""
    name, namespace = (page.url_name or "", page.namespace.removesuffix("_public")) if page else ("", "")
    if namespace in settings.KINDS:
        return _among(kind_named(namespace).manual, name)
    if kind and name == "settings":
        return kind
    if name.startswith(("account_", "mfa_", "profile")):
        return "security#signing-in"
    return _among(COMMON, name)


def _among(topics: Mapping[str, str], name: str) -> str:
    return next((topic for topic, names in topics.items() if name in names.split()), [*topics][-1])
