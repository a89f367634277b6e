"""The list of uploads."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from stations.admin import upload_pages
from stations.admin.base import PagesAdmin, require
from stations.models import Upload
from windsite.core.formats import moment, number


@admin.register(Upload)
class UploadAdmin(PagesAdmin):
    list_display = ["name", "received", "origin", "user", "outcome", "read", "stored", "left_out"]
    list_filter = ["state", "origin", "undone"]
    list_select_related = ["user"]
    search_fields = ["name"]
    ordering = ["-pk"]
    show_full_result_count = False
    pages = [
        ("batch/", upload_pages.batch, "view_upload"),
        ("totals/", upload_pages.totals, "view_upload"),
        ("<int:pk>/card/", upload_pages.card, "view_upload"),
        ("<int:pk>/original/", upload_pages.original, "view_upload"),
        ("<int:pk>/rejects/", upload_pages.rejects, "view_upload"),
        ("<int:pk>/undo/", upload_pages.undo, "change_upload"),
    ]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        require(request, "stations.add_upload")
        return upload_pages.add(request)

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        require(request, "stations.view_upload")
        return upload_pages.show(request, object_id)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Uploaded files")})

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """An upload is undone or discarded. Deleted, it would leave its rows behind."""
        return False

    @admin.display(description=_("received"), ordering="pk")
    def received(self, upload: Upload) -> str:
        return moment(upload.received_at)

    @admin.display(description=_("state"), ordering="state")
    def outcome(self, upload: Upload) -> str:
        return upload.outcome

    @admin.display(description=_("read"))
    def read(self, upload: Upload) -> str:
        return number(upload.counts.get("read"))

    @admin.display(description=_("stored"))
    def stored(self, upload: Upload) -> str:
        return number(upload.counts.get("stored"))

    @admin.display(description=_("rejected"))
    def left_out(self, upload: Upload) -> str:
        return number(upload.counts.get("rejected"))
