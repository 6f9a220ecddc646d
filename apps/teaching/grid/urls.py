from django.urls import path

from apps.teaching.grid import views

urlpatterns = [
    path("plans/<int:plan_id>/grid/", views.grid, name="grid"),
    path("plans/<int:plan_id>/grid/cell/", views.cell, name="grid_cell"),
]
