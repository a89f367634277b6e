"""What was measured, and whether to trust it."""

import windsite  # it keeps the import paths of earlier releases working
