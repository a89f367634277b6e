from django.urls import path

from reports.farms import downloads, views

urlpatterns = [
    path("", views.overview, name="farms"),
    path("add/", views.add, name="add_farm"),
    path("compare/", views.compare, name="compare_farms"),
    path("<int:pk>/", views.project, name="farm"),
    path("<int:pk>/change/", views.change, name="change_farm"),
    path("<int:pk>/layout/", views.layout, name="farm_layout"),
    path("<int:pk>/delete/", views.delete, name="delete_farm"),
    path("<int:pk>/tables/<slug:key>.csv", downloads.table, name="farm_table"),
    path("<int:pk>/charts/<slug:key>.<slug:kind>", downloads.chart, name="farm_chart"),
    path("<int:pk>/files/<str:name>", downloads.file, name="farm_file"),
]
