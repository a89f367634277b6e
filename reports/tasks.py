"""Background work. Drawing and rendering are imported only by the process that does them."""

from reports import scheduling
from reports.models import Delivery, ReportOrder
from stations import jobs

jobs.periodic(seconds=10)(scheduling.request_due)


@jobs.worker(ReportOrder)
def issue(order: ReportOrder) -> None:
    from reports.orders import fulfil

    fulfil(order)


@jobs.worker(Delivery)
def send(delivery: Delivery) -> None:
    from reports.mail import deliver

    deliver(delivery)
