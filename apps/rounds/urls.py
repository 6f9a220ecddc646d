from django.urls import URLPattern, URLResolver, include, path

from apps.rounds import views
from apps.rounds.desk import comment_views
from apps.rounds.desk import round_views as round_desk
from apps.rounds.desk import views as desk
from apps.rounds.imports import views as imports
from apps.rounds.lookup import views as lookup
from apps.rounds.mail import views as mail
from apps.rounds.manual import views as manual
from apps.rounds.overview import overview
from apps.rounds.people import members
from apps.rounds.people import views as people
from apps.rounds.people.staff_mail import staff_mail
from apps.rounds.plans import views as plans
from apps.rounds.privacy import views as privacy
from apps.rounds.publishing import views as publishing
from apps.rounds.runs import views as runs
from apps.rounds.tables import views as tables

_plan = [
    path("", plans.plan, name="plan"),
    path("report/<slug:section>/", plans.plan, name="plan_section"),
    path("outcome/<slug:key>/", plans.statement, name="statement"),
    path("comments/", comment_views.comment, name="comment"),
    path("comments/<int:comment_id>/", comment_views.resolve, name="resolve_comment"),
    path("about/<str:key>/", desk.subject, name="subject"),
    path("adjust/", desk.board, name="board"),
    path("adjust/card/", desk.card, name="card"),
    path("adjust/add/", desk.add, name="add_to_plan"),
    path("adjust/preview/", desk.preview, name="preview"),
    path("adjust/change/", desk.change, name="change_plan"),
    path("pin/", desk.pin, name="pin"),
    path("copy/", desk.copy, name="copy_plan"),
    path("trial/", desk.trial, name="trial"),
    path("files/<str:filename>", plans.download, name="download"),
    path("name/", plans.edit_plan, name="edit_plan"),
    path("delete/", plans.delete_plan, name="delete_plan"),
    path("review/", publishing.review, name="review_plan"),
    path("decide/", publishing.decide, name="decide"),
]

_round: list[URLPattern | URLResolver] = [
    path("", overview, name="round"),
    path("details/", views.details, name="details"),
    path("phase/", views.set_phase, name="set_phase"),
    path("delete/", views.delete_round, name="delete_round"),
    path("anonymise/", privacy.anonymise_round, name="anonymise_round"),
    path("sample/", views.fill_with_sample, name="fill_with_sample"),
    path("settings/", views.change_settings, name="settings"),
    path("check/", views.check, name="check"),
    path("log/", views.log, name="log"),
    path("export.xlsx", tables.export_all, name="export_all"),
    path("template.xlsx", tables.template, name="template"),
    path("search/", lookup.search, name="search"),
    path("tables/<slug:name>/<int:pk>/about/", lookup.about, name="about"),
    path("tables/<slug:name>/import/", imports.upload, name="upload_table"),
    path("tables/<slug:name>/", include("apps.rounds.tables.urls")),
    path("imports/", imports.upload, name="upload"),
    path("imports/<int:import_id>/", imports.review, name="import"),
    path("plans/", plans.plans, name="plans"),
    path("plans/<int:plan_id>/", include(_plan)),
    path("plans/compare/", round_desk.compare, name="compare"),
    path("plans/upload/", round_desk.upload_plan, name="upload_plan"),
    path("plans/pins/", round_desk.pins, name="pins"),
    path("plans/exceptions/<int:waiver_id>/withdraw/", round_desk.withdraw, name="withdraw_exception"),
    path("plans/versions/<int:number>/", publishing.version, name="version"),
    path("plans/versions/<int:number>/<slug:section>/", publishing.version, name="version_section"),
    path("remedy/", round_desk.remedy, name="remedy"),
    path("plans/runs/new/", runs.new_run, name="new_run"),
    path("plans/runs/<int:run_id>/", runs.run, name="run"),
    path("plans/runs/<int:run_id>/stop/", runs.stop, name="stop_run"),
    path("plans/runs/<int:run_id>/again/", round_desk.again, name="run_again"),
    path("planners/", people.planners, name="planners"),
    path("planners/<int:membership_id>/remove/", people.remove_planner, name="remove_planner"),
    path("answers/", people.answers, name="answers"),
    path("answers/language/", people.language, name="reading_language"),
    path("outbox/", mail.outbox, name="outbox"),
    path("outbox/discard/", mail.discard, name="discard_mail"),
    path("outbox/letters/", mail.paper_letters, name="paper_letters"),
]

_members = [
    path("", members.members, name="members"),
    path("<int:membership_id>/remove/", members.remove_member, name="remove_member"),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("manual/", manual.page, name="manual"),
    path("manual/<slug:name>/", manual.page, name="manual"),
    path("organisations/<int:organisation_id>/rounds/new/", views.choose_kind, name="choose_kind"),
    path("organisations/<int:organisation_id>/rounds/new/<slug:kind>/", views.new_round, name="new_round"),
    path("organisations/<int:organisation_id>/members/", include(_members)),
    path("organisations/<int:organisation_id>/mail/", staff_mail, name="staff_mail"),
    path("organisations/<int:organisation_id>/retention/", privacy.retention, name="retention"),
    path("rounds/<int:round_id>/", include(_round)),
]
