"""Text that code without Django hands to people, kept apart from its values until it is shown."""

from dataclasses import dataclass, field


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
