"""Every address of the API. Each kind gets the same ones, and adds its own as `ROUTES` in its `api`."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec

from django.urls import URLPattern, URLResolver, include, path, re_path
from django.views.generic import RedirectView

from apps.api import errors, reference
from apps.api.endpoints import Route
from apps.api.resources import desk, imports, people, plans, publishing, rounds, runs, tables
from apps.rounds.kinds import Kind, all_kinds

_PLAN: list[Route] = [
    ("", plans.OnePlan, "plan"),
    ("rows/", plans.PlanRows, "plan_rows"),
    ("findings/", plans.Findings, "findings"),
    ("files/<str:filename>", plans.Download, "download"),
    ("copy/", plans.Copy, "copy_plan"),
    ("explanations/<str:table>/<path:row_id>/", desk.Explanation, "explanation"),
    ("suggestions/<str:table>/<path:row_id>/", desk.Suggestions, "suggestions"),
    ("comparisons/<int:other_id>/", desk.Comparison, "comparison"),
    ("edits/", desk.Edits, "edits"),
    ("undo/", desk.Undo, "undo"),
    ("redo/", desk.Redo, "redo"),
    ("trials/", runs.Trials, "trials"),
    ("keep/", publishing.Keep, "keep"),
    ("submit/", publishing.Submit, "submit"),
    ("send-back/", publishing.SendBack, "send_back"),
    ("collisions/", publishing.Collisions, "collisions"),
    ("approve/", publishing.Approve, "approve"),
    ("publish/", publishing.Publish, "publish"),
]

_ROUND: list[Route] = [
    ("", rounds.OneRound, "round"),
    ("copy/", rounds.Copy, "copy_round"),
    ("sample/", rounds.Sample, "sample"),
    ("settings/", rounds.Settings, "settings"),
    ("check/", rounds.Check, "check"),
    ("remedies/", rounds.Remedies, "remedies"),
    ("log/", rounds.Log, "log"),
    ("tables/", tables.Tables, "tables"),
    ("imports/", imports.Imports, "imports"),
    ("imports/<int:import_id>/", imports.OneImport, "import"),
    ("imports/<int:import_id>/apply/", imports.Apply, "apply_import"),
    ("files/<str:filename>", tables.Export, "export"),
    ("runs/", runs.Runs, "runs"),
    ("runs/<int:run_id>/", runs.OneRun, "run"),
    ("runs/<int:run_id>/stop/", runs.Stop, "stop"),
    ("runs/<int:run_id>/again/", runs.Again, "again"),
    ("plans/", plans.Plans, "plans"),
    ("plans/upload/", plans.Upload, "upload_plan"),
    *((f"plans/<int:plan_id>/{address}", view, name) for address, view, name in _PLAN),
    ("pins/", desk.Pins, "pins"),
    ("exceptions/", desk.Exceptions, "exceptions"),
    ("exceptions/<int:exception_id>/", desk.OneException, "exception"),
    ("publications/", publishing.Publications, "publications"),
    ("publications/<int:number>/rows/", publishing.PublicationRows, "publication_rows"),
    ("bookings/", publishing.Bookings, "bookings"),
    ("outbox/", publishing.Outbox, "outbox"),
    ("outbox/<int:mail_id>/", publishing.OneMail, "mail"),
    ("outbox/send/", publishing.Send, "send_outbox"),
    ("planners/", people.Planners, "planners"),
    ("planners/<int:member_id>/", people.OnePlanner, "planner"),
]

_AUDIENCE: list[Route] = [
    ("participants/", people.Participants, "participants"),
    ("participants/<str:subject>/language/", people.Language, "language"),
    ("invitations/", people.Invitations, "invitations"),
    ("reminders/", people.Reminders, "reminders"),
]


def _addresses_of(kind: Kind) -> list[URLPattern | URLResolver]:
    module = f"apps.{kind.planner.name}.api"
    routes = [*_ROUND, *_AUDIENCE, *import_module(module).ROUTES] if find_spec(module) else _ROUND
    below = [path(address, view.as_view(kind=kind), name=name) for address, view, name in routes]
    for table in kind.planner.schema.tables:
        address, known = f"tables/{table.name}/", {"kind": kind, "table_name": table.name}
        below.append(path(address, tables.TableRows.as_view(**known), name=f"table.{table.name}"))
        if table.has_ids:
            below.append(
                path(f"{address}<path:row_id>/", tables.TableRow.as_view(**known), name=f"row.{table.name}")
            )
    return [
        path("rounds/", rounds.Rounds.as_view(kind=kind), name="rounds"),
        path("rounds/<int:round_id>/", include(below)),
    ]


app_name = "api"
urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:docs"), name="index"),
    path("docs/", reference.docs, name="docs"),
    path("schema/", reference.schema, name="schema"),
    path("token/", people.ThisToken.as_view(), name="token"),
    path("organisation/", people.ThisOrganisation.as_view(), name="organisation"),
    path("members/", people.Members.as_view(), name="members"),
    path("members/<int:member_id>/", people.OneMember.as_view(), name="member"),
    path("owners/", people.Owners.as_view(), name="owners"),
    path("rounds/", rounds.AllRounds.as_view(), name="rounds"),
    *(path(f"{k.planner.name}/", include((_addresses_of(k), k.planner.name))) for k in all_kinds()),
    re_path("", errors.no_such_address, name="unknown"),
]
