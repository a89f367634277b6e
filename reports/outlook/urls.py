from django.urls import path

from reports.outlook import views

urlpatterns = [
    path("<int:pk>/", views.run_page, name="outlook_run"),
    path("<int:pk>/tables/<slug:key>.csv", views.run_table, name="outlook_table"),
    path("<int:pk>/charts/<slug:key>.<slug:kind>", views.run_chart, name="outlook_chart"),
]
