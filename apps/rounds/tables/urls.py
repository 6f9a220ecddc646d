from django.urls import path, re_path

from apps.rounds.tables import views

urlpatterns = [
    path("", views.table, name="table"),
    path("cells/", views.cells, name="cells"),
    path("add/", views.edit_row, name="add_row"),
    path("<int:pk>/", views.edit_row, name="edit_row"),
    path("<int:pk>/delete/", views.delete_row, name="delete_row"),
    re_path(r"^export\.(?P<extension>csv|xlsx)$", views.export_table, name="export_table"),
]
