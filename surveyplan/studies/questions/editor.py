"""The questionnaire as the boxes of its page, which may be half filled in."""

from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from django.http import QueryDict

from solver.errors import InputError
from surveyplan.studies.questions.questionnaire import MOST_LANGUAGES, MOST_QUESTIONS


@dataclass
class Editor:
    """Texts are held by the language's position, so that its code can be corrected."""

    languages: list[dict[str, str]]
    consent: list[str]
    questions: list[tuple[str, list[str]]]
    ask_location: bool

    @classmethod
    def of(cls, questionnaire: dict[str, Any]) -> Self:
        codes = [language["code"] for language in questionnaire["languages"]]
        return cls(
            questionnaire["languages"],
            [questionnaire["consent"].get(code, "") for code in codes],
            [
                (question["id"], [question["text"].get(code, "") for code in codes])
                for question in questionnaire["questions"]
            ],
            questionnaire["ask_location"],
        )

    @classmethod
    def posted(cls, post: QueryDict) -> Self:
        keys = ("code", "name", "direction")
        rows = zip(*(post.getlist(key) for key in keys), strict=False)
        languages = [dict(zip(keys, map(str.strip, row), strict=True)) for row in rows]

        def texts(field: str) -> list[str]:
            boxes = post.getlist(field) + [""] * len(languages)
            return [text.replace("\r\n", "\n") for text in boxes[: len(languages)]]

        questions = [(key, texts(f"text-{key}")) for key in post.getlist("question")]
        return cls(languages, texts("consent"), questions, "ask_location" in post)

    def apply(self, action: str, saved: dict[str, Any]) -> None:
        """Add or remove a language or a question, as the button named `action` asks."""
        verb, _, place = action.partition(":")
        texts = [self.consent, *(text for _, text in self.questions)]
        if verb == "add-language" and len(self.languages) < MOST_LANGUAGES:
            self.languages.append({"code": "", "name": "", "direction": "ltr"})
            for text in texts:
                text.append("")
        elif verb == "add-question" and len(self.questions) < MOST_QUESTIONS:
            # Reports refer to a question by its id, so one just removed does not pass it on.
            taken = {key for key, _ in self.questions} | {q["id"] for q in saved["questions"]}
            key = next(f"q{n}" for n in count(1) if f"q{n}" not in taken)
            self.questions.append((key, [""] * len(self.languages)))
        elif verb == "remove-language" and place in map(str, range(len(self.languages))):
            del self.languages[int(place)]
            for text in texts:
                del text[int(place)]
        elif verb == "remove-question":
            self.questions = [question for question in self.questions if question[0] != place]
        else:
            raise InputError(
                f"A study has at most {MOST_LANGUAGES} languages and {MOST_QUESTIONS} questions."
            )

    def questionnaire(self) -> dict[str, Any]:
        codes = [language["code"] for language in self.languages]
        return {
            "languages": self.languages,
            "consent": dict(zip(codes, self.consent, strict=True)),
            "questions": [
                {"id": key, "text": dict(zip(codes, text, strict=True))}
                for key, text in self.questions
            ],
            "ask_location": self.ask_location,
        }

    def boxes(self) -> dict[str, Any]:
        """Each text beside its language, for the template."""
        return {
            "languages": self.languages,
            "consent": list(zip(self.languages, self.consent, strict=True)),
            "questions": [
                (key, list(zip(self.languages, text, strict=True))) for key, text in self.questions
            ],
            "ask_location": self.ask_location,
        }
