from celery import shared_task
from django.apps import apps

from stations import jobs


@shared_task
def run_job(model: str, pk: int) -> None:
    job = apps.get_model(model)._default_manager.filter(pk=pk).first()
    if job is not None:
        jobs.run_if_due(job)
