"""What the admin's own pages share."""

from collections.abc import Callable
from hashlib import md5
from itertools import product
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin
from django.core.exceptions import PermissionDenied
from django.db.models import Model, Q
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext

from stations.forms import changed_meanwhile, field_options, namesake, spellings
from stations.readers.files.text import name_key

View = Callable[..., HttpResponse]
MOST_WORDS = 8  # of a search


class TypedFields(BaseModelAdmin[Any]):
    """A mixin for admins and inlines, which reads numbers, dates and names by `stations.forms`."""

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        return super().formfield_for_dbfield(db_field, request, **field_options(db_field) | options)


class Admin(TypedFields, admin.ModelAdmin[Any]):
    """The base of every list and form in the admin."""

    # Two rows may not share a name in these fields, however it is spelt.
    distinct_names: tuple[str, ...] = ()

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        for word in search_term.replace('"', " ").replace("\0", "").split()[:MOST_WORDS]:
            fields = product(self.get_search_fields(request), spellings(word))
            matches = [(f"{field}__icontains", spelling) for field, spelling in fields]
            queryset = queryset.filter(Q(*matches, _connector=Q.OR))
        return queryset, False

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **options: Any) -> Any:
        """Return a form with a digest of the row, so nobody saves over another's change."""
        seen = obj and md5(str(self.stored_state(obj)).encode(), usedforsecurity=False).hexdigest()
        vars(request).setdefault("seen", seen)
        first_seen = vars(request)["seen"]
        is_outdated = first_seen and request.POST.get("_seen", first_seen) != first_seen
        checks = self._refuse_namesake, *([_refuse_to_overwrite] if is_outdated else [])

        class Checked(super().get_form(request, obj, *args, **options)):  # type: ignore[misc]
            def _clean_form(self) -> None:
                super()._clean_form()
                for check in checks:
                    check(self)

        return Checked

    def stored_state(self, obj: Any) -> object:
        return model_to_dict(obj)

    def name_key(self, name: str) -> str:
        return name_key(name)

    def _refuse_namesake(self, form: Any) -> None:
        others = self.model.objects.exclude(pk=form.instance.pk)
        for field in set(self.distinct_names) & set(form.changed_data) & set(form.cleaned_data):
            name = form.cleaned_data[field]
            if other := namesake(name, others, self.distinct_names, self.name_key):
                text = gettext("“%(label)s” already stands for %(station)s.")
                form.add_error(field, text % {"label": name, "station": other})


def _refuse_to_overwrite(form: Any) -> None:
    names = [str(form[name].label) for name in form.changed_data]
    if names := names + getattr(form, "changed_parts", []):
        form.add_error(None, changed_meanwhile(names))


class PagesAdmin(Admin):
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


class ReadOnlyAdmin(Admin):
    show_full_result_count = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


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
