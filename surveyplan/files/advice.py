"""Warnings and questions that come with the options which would settle them.

A command shows each choice as flags, and the preview page as a button.
"""

import re
from collections.abc import Iterator
from typing import Any, Self

from solver.errors import InputError


class Choice:
    """One way to read a file. `options` are keywords of the readers."""

    def __init__(self, label: str, **options: Any) -> None:
        self.label, self.options = label, options

    def flags(self) -> Iterator[str]:
        for name, value in self.options.items():
            flag = name.replace("_", "-")
            if name == "columns":
                yield from (f"--column {_quoted(f'{r}={h}')}" for r, h in value.items())
            elif isinstance(value, bool):
                yield f"--{flag}" if value else f"--no-{flag}"
            else:
                # argparse would take -9,0 for a flag.
                yield f"--{flag}{'=' if value.startswith('-') else ' '}{_quoted(value)}"


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w=,./:+-]*", text):
        return text
    # Double quotes work on Windows too.
    return f"'{text}'" if re.search(r'["$`]', text) else f'"{text}"'


class Advice(str):
    """A message, followed by its choices in words and flags."""

    text: str
    choices: tuple[Choice, ...]

    def __new__(cls, text: str, *choices: Choice) -> Self:
        offers = (f"{choice.label} ({' '.join(choice.flags())})." for choice in choices)
        advice = super().__new__(cls, " ".join([text, *offers]))
        advice.text, advice.choices = text, choices
        return advice

    def as_json(self) -> dict[str, Any]:
        choices = [{"label": choice.label, "options": choice.options} for choice in self.choices]
        return {"text": self.text, "choices": choices}


def as_advice(message: str | InputError) -> Advice:
    """Any warning or refusal, with its choices if it has some."""
    if isinstance(message, Unclear):
        return message.advice
    return message if isinstance(message, Advice) else Advice(str(message))


class Unclear(InputError):
    """The file can be read in more than one way, and the user has to say which."""

    def __init__(self, text: str, *choices: Choice) -> None:
        self.advice = Advice(text, *choices)
        super().__init__(str(self.advice))
