from reports.models.issues import Delivery, Report, ReportOrder, Typesetting
from reports.models.settings import Office, Schedule, Subscriber
