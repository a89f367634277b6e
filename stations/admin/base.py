"""What the admin's own pages share."""

import math
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from stations.readers.files.numbers import parse_number

View = Callable[..., HttpResponse]


class PagesAdmin(admin.ModelAdmin[Any]):
    """A model's admin with pages of its own, each a function that gives a `page`."""

    # Route, view, and the permission that it needs. A page's URL is named after its view.
    pages: list[tuple[str, Callable[..., Any], str]] = []

    def get_urls(self) -> list[URLPattern]:
        own = [
            path(
                route,
                self.admin_site.admin_view(_needing(f"stations.{permission}", view)),
                name=f"stations_{self.opts.model_name}_{view.__name__}",
            )
            for route, view, permission in self.pages
        ]
        return own + super().get_urls()


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    show_full_result_count = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class NumberField(forms.FloatField):
    """Takes Persian digits and any decimal mark, which a browser's number box would not."""

    widget = forms.TextInput({"dir": "ltr", "inputmode": "decimal", "size": 10})

    def to_python(self, value: Any) -> Any:
        number = parse_number(str(value or ""))
        return super().to_python(value if math.isnan(number) else number)


def page(
    request: HttpRequest, model: type[Model], template: str, title: str, **context: Any
) -> TemplateResponse:
    frame = {**admin.site.each_context(request), "opts": model._meta, "title": title}
    return TemplateResponse(request, f"admin/stations/{template}.html", frame | context)


def require(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise PermissionDenied


def _needing(permission: str, view: View) -> View:
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        require(request, permission)
        return view(request, **arguments)

    return guarded
