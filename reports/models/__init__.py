from reports.models.issues import Delivery, Report, ReportOrder
from reports.models.settings import Office, Schedule, Subscriber
