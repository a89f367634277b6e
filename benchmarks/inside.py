"""The other end of `Installation.call`."""

import os
import pickle
import sys
from pathlib import Path
from pkgutil import resolve_name

import django

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "windsite.settings"
    django.setup()
    letter = Path(sys.argv[1])
    function, arguments = pickle.loads(letter.read_bytes())
    letter.write_bytes(pickle.dumps(resolve_name(f"benchmarks.probes.{function}")(*arguments)))
