from reports.models.issues import Delivery, PdfJob, Report, ReportOrder
from reports.models.settings import Office, Schedule, Subscriber
