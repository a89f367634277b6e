"""When a report is due, issuing it and mailing it."""
