"""What people read."""

import windsite  # noqa: F401 - it keeps the import paths of earlier releases working
