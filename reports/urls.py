from django.urls import path
from django.views.generic import TemplateView

page = TemplateView.as_view(template_name="base.html")
urlpatterns = [
    path("", page, name="home"),
    path("compare/", page, name="compare"),
    path("glossary/", page, name="glossary"),
    path("provinces/<int:pk>/", page, name="province"),
    path("stations/<int:pk>/", page, name="station"),
]
