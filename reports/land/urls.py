from django.urls import path

from reports.land import downloads, views

PROVINCE, LAYER = "provinces/<int:pk>/", "layers/<int:pk>/"
TILE = "<int:z>/<int:x>/<int:y>.png"

urlpatterns = [
    path("", views.overview, name="land"),
    path("provinces.csv", views.ranking, name="land_ranking"),
    path(LAYER, views.layer, name="land_layer"),
    path(LAYER + "delete/", views.delete_layer, name="delete_land_layer"),
    path(LAYER + "shapes.geojson", views.layer_shapes, name="land_layer_shapes"),
    path(LAYER + TILE, views.layer_tile, name="land_layer_tile"),
    path("wind-maps/<int:pk>/use/", views.use_wind_map, name="use_wind_map"),
    path(PROVINCE + "tiles/<slug:key>/" + TILE, downloads.tile, name="land_tile"),
    path(PROVINCE + "map/<slug:key>.geojson", downloads.shapes, name="land_shapes"),
    path(PROVINCE + "point.json", downloads.point, name="land_point"),
    path(PROVINCE + "tables/<slug:key>.csv", downloads.table, name="land_table"),
    path(PROVINCE + "charts/<slug:key>.<slug:kind>", downloads.chart, name="land_chart"),
    path(PROVINCE + "workbook.xlsx", downloads.workbook, name="land_workbook"),
    path(PROVINCE + "files/<str:name>", downloads.file, name="land_file"),
]
