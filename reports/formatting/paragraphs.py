"""Long texts as short paragraphs."""

import re
from math import ceil

MOST_SENTENCES = 4
BETWEEN_SENTENCES = re.compile(r"(?<=[.?!؟])\s+")


def in_paragraphs(text: str) -> list[str]:
    """Split a text into as few paragraphs as hold its sentences, of about even length."""
    sentences = [one for one in BETWEEN_SENTENCES.split(text.strip()) if one]
    if not sentences:
        return []
    size = ceil(len(sentences) / ceil(len(sentences) / MOST_SENTENCES))
    return [" ".join(sentences[start : start + size]) for start in range(0, len(sentences), size)]
