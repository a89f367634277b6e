"""A file as it arrived, and what became of it."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from stations.models.job import Job


class Upload(Job):
    name = models.CharField(_("file name"), max_length=255)
    file = models.FileField(_("file"), max_length=255)
    checksum = models.CharField(_("checksum"), max_length=64, db_index=True)
    received_at = models.DateTimeField(_("received"), auto_now_add=True)

    class Meta:
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")

    def __str__(self) -> str:
        return self.name
