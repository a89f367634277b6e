"""A report is of one province, or of the whole country. A province of None is the country."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from stations.models import Province, Station


def name_of(province: Province | None) -> str:
    return str(province) if province else _("The whole country")


def stations_of(province: Province | None) -> QuerySet[Station]:
    return province.stations.all() if province else Station.objects.all()


def page_of(province_id: int | None) -> str:
    return reverse("province", args=[province_id]) if province_id else reverse("national_reports")
