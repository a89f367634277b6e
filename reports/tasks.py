"""Background work. Drawing and rendering are imported only by the process that does them."""

from django.utils.translation import gettext_lazy as _

from reports.models import Delivery, PdfJob, ReportOrder
from reports.publishing import scheduling
from windsite.core import jobs

jobs.periodic(seconds=10, title=_("Planning the monthly reports"))(scheduling.request_due)


@jobs.worker(ReportOrder)
def issue(order: ReportOrder) -> None:
    from reports.publishing.orders import fulfil

    fulfil(order)


@jobs.worker(PdfJob)
def make_pdf(job: PdfJob) -> None:
    from reports.publishing.issuing import with_pdf

    with_pdf(job.report)


@jobs.worker(Delivery)
def send(delivery: Delivery) -> None:
    from reports.publishing.mail import deliver

    deliver(delivery)
