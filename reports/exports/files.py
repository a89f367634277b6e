"""Downloads, under names that every system accepts."""

from django.conf import settings
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.text import slugify

LONGEST_NAME = 150


def download(content: str | bytes, media_type: str, name: str, extension: str) -> HttpResponse:
    response = HttpResponse(content, content_type=media_type)
    name_file(response, name, extension)
    return response


def name_file(response: HttpResponseBase, name: str, extension: str, attach: bool = True) -> None:
    # A file outlives the page that said that it is synthetic.
    name = f"synthetic {name}" if settings.WINDSITE_DEMO else name
    stem = slugify(name.replace(".", "_"), allow_unicode=True)[:LONGEST_NAME] or "windsite"
    disposition = content_disposition_header(attach, f"{stem}.{extension}")
    response["Content-Disposition"] = disposition or ""
