"""The other end of `Installation.call`."""

import os
import pickle
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import django

if __name__ == "__main__":
    import_module("windsite.gunicorn")  # for a server's own settings of its process
    os.environ["DJANGO_SETTINGS_MODULE"] = "windsite.settings"
    django.setup()
    letter = Path(sys.argv[1])
    function, arguments = pickle.loads(letter.read_bytes())
    letter.write_bytes(pickle.dumps(resolve_name(f"benchmarks.probes.{function}")(*arguments)))
