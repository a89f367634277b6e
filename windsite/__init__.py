"""The service around the three apps: settings, routes, accounts and operations."""

import sys

from windsite.moved import Finder

sys.meta_path.insert(0, Finder)
