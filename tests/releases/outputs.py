"""The JSON that programs read from Windsite, as a set of key paths. It runs on any release."""

import io
import json
import re

from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from stations.models import Upload
from windsite.models import Token

ROUTES = (
    *("provinces", "stations", "stations/A", "results", "results/A", "results/A?profile=yazd"),
    *("readings?station=A", "uploads", "uploads/1", "reports", "reports/1"),
)


def printed(*command):
    out = io.StringIO()
    call_command(*map(str, command), stdout=out)
    return out.getvalue()


def paths(value, prefix):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{prefix}.{key}"
            yield from paths(inner, f"{prefix}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from paths(inner, f"{prefix}[]")


def json_keys():
    """Of a database that holds the frozen backup's data."""
    user = User.objects.create_superuser("reader of keys")
    client = Client(headers={"Authorization": f"Bearer {Token(user=user, name='keys').issue()}"})
    file = Upload.objects.earliest("pk").path
    outputs = {
        "status": json.loads(printed("status", "--json")),
        "assess": json.loads(printed("assess", file, "--json", "--profile", "kermanshah")),
    }
    for route in ROUTES:
        response = client.get(f"/api/v1/{route}")
        assert response.status_code == 200, route
        outputs[f"api/{re.sub(r'[?].*', '', route)}"] = response.json()
    return {path for name, output in outputs.items() for path in paths(output, name)}
