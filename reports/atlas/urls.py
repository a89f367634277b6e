from django.urls import path

from reports.atlas import downloads, views

urlpatterns = [
    path("provinces/<int:pk>/ranking.csv", downloads.province_table, name="atlas_province_table"),
    path("stations/<int:pk>/<slug:key>.csv", downloads.station_table, name="atlas_station_table"),
    path("stations/<int:pk>/generalised.lib", downloads.station_lib, name="station_lib"),
    path("stations/<int:pk>/sites/add/", views.add_site, name="add_candidate_site"),
    path("stations/<int:pk>/maps/add/", views.add_map, name="add_wind_map"),
    path("sites/<int:pk>/", views.candidate_site, name="candidate_site"),
    path("sites/<int:pk>/change/", views.change_site, name="change_candidate_site"),
    path("sites/<int:pk>/delete/", views.delete_site, name="delete_candidate_site"),
    path("sites/<int:pk>/<slug:key>.csv", downloads.site_table, name="candidate_site_table"),
    path(
        "sites/<int:pk>/charts/<slug:key>.<slug:kind>",
        downloads.site_chart,
        name="candidate_site_chart",
    ),
    path("maps/<int:pk>/", views.wind_map, name="wind_map"),
    path("maps/<int:pk>/delete/", views.delete_map, name="delete_wind_map"),
    path("maps/<int:pk>/wind.tif", downloads.map_file, name="wind_map_file"),
    path("maps/<int:pk>/<slug:key>.<slug:kind>", downloads.map_picture, name="wind_map_picture"),
]
