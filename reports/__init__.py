"""What people read."""

import windsite  # it keeps the import paths of earlier releases working
