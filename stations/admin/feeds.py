"""Subscribing stations to public archives."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin, TypedFields
from stations.models.feeds import Feed
from windsite.core import jobs

SETTINGS = ("archive", "identifier", "first_year", "active")


@admin.display(description=_("error"))
def error_text(feed: Feed) -> str:
    return feed.error_text


class FeedInline(TypedFields, admin.TabularInline):
    model = Feed
    fields = (*SETTINGS, "state")
    readonly_fields = ("state",)
    extra = 0
    show_change_link = True


@admin.register(Feed)
class FeedAdmin(Admin):
    list_display = ("station", *SETTINGS, "state", "finished_at", error_text)
    list_filter = ("archive", "active", "state")
    list_select_related = ("station",)
    search_fields = ("station__code", "station__name", "station__name_fa", "identifier")
    readonly_fields = ("state", "finished_at", "resume_from", "last_upload")
    actions = ("fetch_now",)

    @admin.action(description=_("Fetch now"), permissions=["change"])
    def fetch_now(self, request: HttpRequest, queryset: QuerySet[Feed]) -> None:
        for feed in queryset.filter(active=True):
            jobs.submit(feed)
        self.message_user(request, _("The active feeds among these will be fetched shortly."))
