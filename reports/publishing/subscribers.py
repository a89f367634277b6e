"""E-mails that have not gone out follow their subscriber."""

from typing import Any

from django.db.models import QuerySet
from django.db.models.signals import post_delete, pre_save
from django.dispatch import receiver

from reports.models import Delivery, Subscriber
from windsite.core import jobs


def _emails(subscriber: Subscriber) -> QuerySet[Delivery]:
    own = {"report__province": subscriber.province_id, "address__iexact": subscriber.address}
    return Delivery.objects.filter(**own)


def _unsent(subscriber: Subscriber) -> QuerySet[Delivery]:
    return _emails(subscriber).exclude(state=Delivery.State.DONE)


@receiver(post_delete, sender=Subscriber)
def cancel(instance: Subscriber, **_signal: Any) -> None:
    _unsent(instance).delete()


@receiver(pre_save, sender=Subscriber)
def readdress(instance: Subscriber, raw: bool, **_signal: Any) -> None:
    before = None if raw else Subscriber.objects.filter(pk=instance.pk).first()
    if not before or (before.address, before.province_id) == (
        instance.address,
        instance.province_id,
    ):
        return
    missed = list(_unsent(before).values("report_id", "new_method", "replaces"))
    cancel(before)
    for email in missed if before.province_id == instance.province_id else ():
        if not _emails(instance).filter(report=email["report_id"]).exists():
            jobs.submit(Delivery.objects.create(**email, address=instance.address))
