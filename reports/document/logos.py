"""The office's logo: checked when it is uploaded, and shrunk to go in a report."""

import io
import logging

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from reports.charts.base import data_uri
from reports.models import Office

FORMATS = ["PNG", "JPEG"]
MOST_BYTES = 2 * 2**20
MOST_PIXELS = 25_000_000
PRINTED_PIXELS = (900, 360)
UNREADABLE = (OSError, SyntaxError, ValueError, Image.DecompressionBombError)

logger = logging.getLogger(__name__)


def validate_logo(upload: UploadedFile) -> str:
    """Gives the file extension that suits it."""
    try:
        with Image.open(upload, formats=FORMATS) as image:
            small = (upload.size or 0) <= MOST_BYTES and image.width * image.height <= MOST_PIXELS
            if small:
                image.load()
    except UNREADABLE as error:
        raise ValidationError(
            _("This is not a whole PNG or JPEG. Save the logo as one.")
        ) from error
    if not small:
        raise ValidationError(_("The logo is over 2 MB or 25 megapixels. Save a smaller copy."))
    upload.seek(0)
    return "png" if image.format == "PNG" else "jpg"


def logo_uri(office: Office | None) -> str:
    """Empty where there is none. A lost logo must not stop the reports."""
    if not (office and office.logo):
        return ""
    output = io.BytesIO()
    try:
        with Image.open(office.logo.path, formats=FORMATS) as image:
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except UNREADABLE as error:
        logger.warning("The office's logo cannot be read, so reports go without it: %s", error)
        return ""
    upright.thumbnail(PRINTED_PIXELS)
    upright.save(output, "PNG")
    return data_uri(output.getvalue(), "image/png")
