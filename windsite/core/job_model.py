"""The columns of every piece of background work. `windsite.core.jobs` runs them."""

from datetime import timedelta
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from windsite.core.cache import shared
from windsite.core.translation import translated


class Job(models.Model):
    GOES_FIRST = False
    # Rows whose refusal is shown to the person who asked, and is no fault of the service.
    OWN_SLIPS = models.Q(pk__in=[])
    # A full disk or a silent mail server can outlast a job's own few tries.
    REST = timedelta(hours=6)

    class State(models.TextChoices):
        DRAFT = "draft", _("not started")
        WAITING = "waiting", _("waiting")
        RUNNING = "running", _("running")
        DONE = "done", _("done")
        REFUSED = "refused", _("refused")
        FAILED = "failed", _("failed")

    # The index serves the sweep's search for unfinished work.
    state = models.CharField(
        _("state"), max_length=8, choices=State, default=State.DRAFT, editable=False, db_index=True
    )
    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0, editable=False)
    not_before = models.DateTimeField(_("not before"), default=timezone.now, editable=False)
    finished_at = models.DateTimeField(_("finished"), null=True, editable=False)
    error = models.JSONField(_("error"), null=True, editable=False)

    class Meta:
        abstract = True

    @classmethod
    def due_for_retry(cls) -> models.QuerySet[Self]:
        """The one rule for trying again unasked: a job that ended badly must first have rested."""
        return cls._default_manager.filter(finished_at__lt=timezone.now() - cls.REST)

    @property
    def job_key(self) -> str:
        return f"{self._meta.label_lower}:{self.pk}"

    @property
    def error_text(self) -> str:
        return translated(self.error)

    @property
    def progress(self) -> float:
        """The share done, 0 to 1."""
        return 1.0 if self.state == self.State.DONE else shared.get(f"progress:{self.job_key}", 0.0)

    def report_progress(self, share: float) -> None:
        # A file, because a row written inside the work's transaction would not be seen.
        shared.set(f"progress:{self.job_key}", share, 24 * 3600)
