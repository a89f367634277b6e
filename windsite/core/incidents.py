"""What has been wrong, since when, and what people know of it."""

from datetime import timedelta

from django.db import models
from django.db.models import QuerySet
from django.utils import timezone

from windsite.core import jobs
from windsite.core.job_model import Job

TELL_AFTER = timedelta(days=1)


class Incident(models.Model):
    """A fault that outlasts the retries of what it names, and ends when that succeeds."""

    key = models.CharField(max_length=120, unique=True)  # a job's, or the name of a part or a task
    since = models.DateTimeField(default=timezone.now)
    # When to e-mail the administrators. Empty once that is done, or of no use.
    tell_at = models.DateTimeField(null=True)
    # The template of the error that was dismissed. Another kind of error shows again.
    dismissed = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key

    @classmethod
    def dismiss(cls, job: Job) -> None:
        """Have a failure neither listed nor tried again unasked."""
        rows = type(job)._default_manager.filter(pk=job.pk, state=Job.State.WAITING, attempts__gt=0)
        rows.update(state=Job.State.FAILED, finished_at=timezone.now())
        settled = {"dismissed": _kind(job), "tell_at": None}
        cls.objects.update_or_create(key=job.job_key, defaults=settled)

    @classmethod
    def retry(cls, job: Job) -> None:
        """Start a job again, and keep its incident until it succeeds."""
        new = {"tell_at": timezone.now() + TELL_AFTER}
        cls.objects.update_or_create(
            key=job.job_key, defaults={"dismissed": ""}, create_defaults=new
        )
        jobs.submit(job)

    @classmethod
    def undismissed(cls, failed: QuerySet[Job]) -> QuerySet[Job]:
        prefix = f"{failed.model._meta.label_lower}:"
        rows = cls.objects.filter(key__startswith=prefix).exclude(dismissed="")
        if not (kinds := dict(rows.values_list("key", "dismissed"))):
            return failed
        errors = failed.only("error")
        return failed.exclude(pk__in=[j.pk for j in errors if kinds.get(j.job_key) == _kind(j)])


def _kind(job: Job) -> str:
    return (job.error or {}).get("template", "?")
