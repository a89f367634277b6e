"""Text that code without Django hands to people, kept apart from its values until it is shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Message:
    """A translatable %-template and its values. `str()` gives the English."""

    template: str
    values: dict[str, str | int | float] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.filled(self.template)

    def filled(self, template: str) -> str:
        """The values in this or a translated template, after any sheet or file named `within`."""
        text = template % self.values
        return f"{self.values['within']}: {text}" if "within" in self.values else text


def message(template: str, /, **values: str | int | float) -> Message:
    """Mark a literal for translation: `message("Line %(line)d has no time.", line=7)`."""
    return Message(template, values)


class Refusal(Exception):
    """Input that cannot be used. The template names the cause and the cure."""

    def __init__(self, template: str, /, **values: str | int | float) -> None:
        self.message = Message(template, values)
        super().__init__(str(self.message))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before whatever is refused in the block."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal("%(file)s: %(cause)s", file=str(path), cause=str(refusal)) from refusal
