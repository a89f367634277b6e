"""Lists that are only looked at: changes by hand, means and frequency tables."""

from django.contrib import admin
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from stations.admin.base import ReadOnlyAdmin
from stations.models import Change, FrequencyTable, MeanSpeed
from windsite.core.formats import day, digits, moment, number, plain


@admin.register(Change)
class ChangeAdmin(ReadOnlyAdmin):
    list_display = fields = ("made", "user", "station", "instant", "action", "difference", "reason")
    list_filter = ["action", ("user", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["user", "station"]
    search_fields = ["station__code", "station__name", "station__name_fa", "reason"]

    @admin.display(description=_("changed"), ordering="pk")
    def made(self, change: Change) -> str:
        return moment(change.made_at)

    @admin.display(description=_("time of the reading"))
    def instant(self, change: Change) -> str:
        return moment(change.time)

    @admin.display(description=_("values"))
    def difference(self, change: Change) -> str:
        return format_html_join("", "<div>{}</div>", ([line] for line in change.differences))


@admin.register(MeanSpeed)
class MeanSpeedAdmin(ReadOnlyAdmin):
    list_display = fields = ("station", "period", "mean", "upload")
    list_filter = ["span"]
    list_select_related = ["station", "upload"]
    search_fields = ["station__code", "station__name", "station__name_fa"]

    @admin.display(description=_("period"), ordering="start")
    def period(self, mean: MeanSpeed) -> str:
        return day(mean.start) if mean.span == MeanSpeed.Span.DAY else digits(f"{mean.start:%Y-%m}")

    @admin.display(description=_("speed (m/s)"))
    def mean(self, mean: MeanSpeed) -> str:
        return number(mean.speed, 2)


@admin.register(FrequencyTable)
class FrequencyTableAdmin(ReadOnlyAdmin):
    list_display = ["station", "upload"]
    list_select_related = ["station", "upload"]
    fields = ["station", "upload", "classes"]

    @admin.display(description=_("frequency table"))
    def classes(self, table: FrequencyTable) -> str:
        pairs = zip(table.table["speeds"], table.table["counts"], strict=True)
        rows = ((number(speed, 2), plain(round(count, 4))) for speed, count in pairs)
        return format_html(
            "<table><tr><th>{}</th><th>{}</th></tr>{}</table>",
            _("speed (m/s)"),
            _("frequency"),
            format_html_join("", "<tr><td>{}</td><td>{}</td></tr>", rows),
        )
