"""What the measurements mean."""

import windsite  # noqa: F401 - it keeps the import paths of earlier releases working
