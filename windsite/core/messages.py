"""Text that code without Django hands to people, kept apart from its values until it is shown."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Message:
    """A translatable %-template and its values. `str()` gives the English."""

    template: str
    values: dict[str, "Value"] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.in_language(str)

    def in_language(self, translate: Callable[[str], str]) -> str:
        """Translate the message, and those among its values. A stored one is a dict there."""
        values = dict(self.values)
        for name, value in values.items():
            inner = Message(**value) if isinstance(value, dict) else value
            if isinstance(inner, Message):
                values[name] = inner.in_language(translate)
        return Message(self.template, values).filled(translate(self.template))

    def filled(self, template: str) -> str:
        """The values in this or a translated template, after any sheet or file named `within`."""
        text = template % self.values
        return f"{self.values['within']}: {text}" if "within" in self.values else text


Value = str | int | float | Message


def message(template: str, /, **values: Value) -> Message:
    """Mark a literal for translation: `message("Line %(line)d has no time.", line=7)`."""
    return Message(template, values)


class Refusal(Exception):
    """Input that cannot be used. The template names the cause and the cure."""

    def __init__(self, template: str, /, **values: Value) -> None:
        self.message = Message(template, values)
        super().__init__(str(self.message))


class TransientError(Exception):
    """A fault that may pass, in plain words. A job that meets one is tried again."""

    def __init__(self, template: str, /, **values: Value) -> None:
        self.message = Message(template, values)
        super().__init__(str(self.message))


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name before whatever is refused in the block."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal("%(file)s: %(cause)s", file=str(path), cause=refusal.message) from refusal


# Messages name an option by its command-line flag. Pages show these labels in its place.
FLAG_LABELS = {"crs": message("coordinate system")}


_FLAG = re.compile(r"(?<!-)--([a-z]+(?:-[a-z]+)*)( (?=m/s|dmy|YYYY|Asia/|\+\d|%\(order))?")


def rename_flags(text: str, rename: Callable[[str], str | None], before_value: str) -> str:
    """Replace each flag, such as --date-order, by `rename("date_order")`, unless that is None."""

    def renamed(flag: re.Match[str]) -> str:
        name = rename(flag[1].replace("-", "_"))
        return name + (before_value if flag[2] else "") if name else flag[0]

    return _FLAG.sub(renamed, text)


def for_python(text: Message) -> Message:
    """Return a message that names keyword arguments in place of command-line flags."""
    values = {n: for_python(v) if isinstance(v, Message) else v for n, v in text.values.items()}
    return Message(rename_flags(text.template, "the argument `{}`".format, ": "), values)


@contextmanager
def refusals_for_python() -> Iterator[None]:
    """Reword whatever is refused in the block with `for_python`."""
    try:
        yield
    except Refusal as refusal:
        reworded = for_python(refusal.message)
        raise Refusal(reworded.template, **reworded.values) from None
