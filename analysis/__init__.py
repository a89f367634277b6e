"""What the measurements mean."""

import windsite  # it keeps the import paths of earlier releases working
