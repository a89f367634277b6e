"""What a reader sees of a page or a report."""

import html
import json
import re
from html import unescape
from pathlib import Path

from django.utils.html import strip_tags


def text_of(response):
    """What a reader sees, with single spaces."""
    unseen = r"(?s)<(script|template)\b.*?</\1>|<[^>]+>"
    return " ".join(html.unescape(re.sub(unseen, " ", response.text)).split())


def map_data(response):
    return json.loads(re.search(r'<script id="map-data"[^>]*>(.*?)</script>', response.text)[1])


def links_of(response, pattern):
    found = re.findall(r'(?:href|src|srcset)="([^"]*)"', response.text)
    return list(dict.fromkeys(html.unescape(link) for link in found if re.search(pattern, link)))


def words(html):
    """What a reader sees, from the HTML or from a `Report`."""
    if not isinstance(html, str):
        html = Path(html.html.path).read_text(encoding="utf-8")
    body = re.sub(r"(?s)<style>.*?</style>", "", html.split("<body>")[1]).replace("<", " <")
    return " ".join(unescape(strip_tags(body)).split())
