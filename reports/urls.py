from django.urls import include, path

from reports.studies import all_studies
from reports.views import compare, home, mast, province, station
from reports.views.map import outlines

CHART = "charts/<slug:key>.<slug:kind>"
TABLE = "tables/<slug:key>.csv"
STATION, PROVINCE = "stations/<int:pk>/", "provinces/<int:pk>/"

urlpatterns = [
    path("", home.home, name="home"),
    path("ranking.csv", home.ranking_csv, name="ranking_csv"),
    path("stations.geojson", home.ranking_geojson, name="ranking_geojson"),
    path("map/<slug:key>.geojson", outlines, name="map_outlines"),
    path("glossary/", home.glossary, name="glossary"),
    path(STATION, station.station, name="station"),
    path(STATION + CHART, station.chart, name="station_chart"),
    path(STATION + TABLE, station.table, name="station_table"),
    path(STATION + "workbook.xlsx", station.workbook, name="station_workbook"),
    path(STATION + "readings.csv", station.readings, name="station_readings"),
    path(STATION + "climate.tab", station.wasp_tab, name="station_tab"),
    path(STATION + "mast/", mast.cleaning, name="mast_cleaning"),
    path(STATION + "mast/sensors.svg", mast.chart, name="mast_chart"),
    path(STATION + "mast/task43.json", mast.task43, name="mast_task43"),
    path(PROVINCE, province.province, name="province"),
    path(PROVINCE + CHART, province.chart, name="province_chart"),
    path(PROVINCE + TABLE, province.table, name="province_table"),
    path(PROVINCE + "workbook.xlsx", province.workbook, name="province_workbook"),
    path(PROVINCE + "stations.geojson", province.geojson, name="province_geojson"),
    path("reports/national/", province.national_reports, name="national_reports"),
    path("reports/<int:pk>/", province.report_file, name="report_file"),
    path("reports/<int:pk>.html", province.report_file, {"html": True}, name="report_html"),
    path("compare/", compare.compare, name="compare"),
    path("compare/workbook.xlsx", compare.workbook, name="compare_workbook"),
    path("compare/" + CHART, compare.chart, name="compare_chart"),
    path("compare/" + TABLE, compare.table, name="compare_table"),
    *(path(f"{study.key}/", include(study.urls)) for study in all_studies()),
]
