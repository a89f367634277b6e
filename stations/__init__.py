"""What was measured, and whether to trust it."""

import windsite  # noqa: F401 - it keeps the import paths of earlier releases working
