"""Reading options, saved for whoever sends the same kind of file again and again."""

from fnmatch import fnmatchcase
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _


class Source(models.Model):
    name = models.SlugField(
        _("name"),
        unique=True,
        allow_unicode=True,
        help_text=_("Files in the inbox folder of this name are read with these options."),
    )
    pattern = models.CharField(
        _("file names"),
        max_length=120,
        blank=True,
        help_text=_("So are files whose names fit this pattern, such as mast_*.csv."),
    )
    # The fields of `ReadingOptions` that were given.
    options = models.JSONField(_("reading options"), default=dict, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("source")
        verbose_name_plural = _("sources")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def matching(cls, file_name: str) -> list[Self]:
        return [
            source
            for source in cls.objects.exclude(pattern="")
            if fnmatchcase(file_name.casefold(), source.pattern.casefold())
        ]
