"""HTML to PDF, where the system has the Pango library that WeasyPrint needs."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from importlib import import_module

from windsite.core.messages import Message, Refusal, message
from windsite.core.pango import install_line


@cache
def has_pango() -> bool:
    try:
        # Without Pango, WeasyPrint prints advice of its own before it fails.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import_module("weasyprint")
    except OSError:
        return False
    return True


def why_no_pdf() -> Message | None:
    if has_pango():
        return None
    return message(
        "A PDF needs the Pango library, which is missing. Install it with: %(command)s",
        command=install_line(),
    )


def require_pango() -> None:
    if reason := why_no_pdf():
        raise Refusal(reason.template, **reason.values)


def to_pdf(html: str) -> bytes:
    require_pango()
    from reports.document.pdf_parts import bind  # which imports WeasyPrint

    return bind(html)
