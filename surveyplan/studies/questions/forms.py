"""The forms of the Questions pages. What they hold is checked by `check_questionnaire`."""

import re
from itertools import count
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from surveyplan.models import Study
from surveyplan.studies.questions.definition import (
    MOST_CHOICES,
    WORDING_LENGTH,
    Texts,
    generators,
    wording,
)
from surveyplan.studies.questions.editing import every_text, new_id
from surveyplan.studies.questions.kinds import KINDS, Question, choice_ids, type_of
from surveyplan.studies.questions.questionnaire import CONSENT_LENGTH, Questionnaire

#: Empty rows for new choices. The page shows one more each time that the last is used.
SPARE_CHOICES = 20


class _Wording(forms.CharField):
    def __init__(
        self, language: dict[str, str], rows: int = 0, most: int = WORDING_LENGTH, **options: Any
    ) -> None:
        attributes = {"dir": "rtl" if language.get("direction") == "rtl" else "auto"}
        widget = (
            forms.Textarea(attributes | {"rows": rows}) if rows else forms.TextInput(attributes)
        )
        options.setdefault("label", language.get("name"))
        super().__init__(max_length=most, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class _InEachLanguage(forms.Form):
    def __init__(self, study: Study, data: QueryDict | None) -> None:
        super().__init__(data)
        self.study, self.languages = study, study.questionnaire["languages"]

    def add_texts(self, name: str, texts: Texts, **options: Any) -> list[forms.BoundField]:
        for language in self.languages:
            initial = texts.get(code := language["code"])
            self.fields[f"{name}-{code}"] = _Wording(language, initial=initial, **options)
        return [self[f"{name}-{language['code']}"] for language in self.languages]

    def texts(self, name: str) -> Texts:
        return {
            each["code"]: self.cleaned_data[f"{name}-{each['code']}"] for each in self.languages
        }


class ConsentForm(_InEachLanguage):
    def __init__(self, study: Study, data: QueryDict | None) -> None:
        super().__init__(study, data)
        consent = study.questionnaire["consent"]
        self.boxes = self.add_texts("consent", consent, rows=4, most=CONSENT_LENGTH)
        self.fields["ask_location"] = forms.BooleanField(
            label=_("Offer to record where each visit took place"),
            help_text=_("A location can identify a home. If you record it, say so above."),
            required=False,
            initial=study.questionnaire["ask_location"],
        )


class QuestionForm(_InEachLanguage):
    """One question. With no `id` in `question`, a new one of its type."""

    def __init__(self, study: Study, question: Question, data: QueryDict | None) -> None:
        super().__init__(study, data)
        self.question, self.kind = question, KINDS[type_of(question)]
        self.initial = {key: question[key] for key in question.keys() - {"text", "hint"}}
        self.wording = self.add_texts("text", question.get("text", {}), rows=2)
        self.hint = self.add_texts("hint", question.get("hint", {}), required=False)
        # In coins mode the questions that ask for names share one count.
        self.counted = study.mode == Study.Mode.COINS and type_of(question) == "names"
        settings = {name: field for name, field in self._settings().items() if self._has(name)}
        self.fields |= settings
        self.settings = [self[name] for name in settings]
        self.choices = self._add_choices() if "choices" in self.kind.keys else []
        self.conditions = [] if self.counted else self._add_conditions()

    def _has(self, name: str) -> bool:
        common = {"id": "id" not in self.question, "required": bool(self.kind.read)}
        common["about"] = type_of(self.question) != "names"
        return common.get(name, name in self.kind.keys and not self.counted)

    def _settings(self) -> dict[str, forms.Field]:
        whom = [("respondent", _("The respondent")), ("named", _("Each person whom they name"))]
        return {
            "about": forms.ChoiceField(
                label=_("It is about"), choices=whom, initial="respondent", widget=forms.RadioSelect
            ),
            "id": forms.RegexField(
                r"^[A-Za-z][A-Za-z0-9_]*$",
                label=_("Column name in downloads (optional)"),
                help_text=_("A letter, then letters, digits or _. It cannot be changed later."),
                max_length=32,
                required=False,
            ),
            "min": forms.FloatField(label=_("Least (optional)"), required=False),
            "max": forms.FloatField(label=_("Most (optional)"), required=False),
            "limit": forms.IntegerField(
                label=_("Most names to take (optional)"),
                help_text=_(
                    "A limit shortens the interview, but hides ties of the well connected."
                ),
                min_value=1,
                max_value=200,
                required=False,
            ),
            "decimals": forms.BooleanField(label=_("Allow decimals, such as 1.5"), required=False),
            "required": forms.BooleanField(label=_("An answer is required"), required=False),
        }

    def _add_choices(self) -> list[dict[str, Any]]:
        stored = self.question.get("choices", [])
        rows = []
        for at in range(min(len(stored) + SPARE_CHOICES, MOST_CHOICES)):
            choice = stored[at] if at < len(stored) else {}
            # The code travels with its row, so that a choice keeps its answers when reworded.
            self.fields[f"code-{at}"] = forms.CharField(
                required=False, initial=choice.get("id"), widget=forms.HiddenInput
            )
            boxes = self.add_texts(f"choice-{at}", choice.get("text", {}), required=False)
            for box in boxes:
                label = _("Choice %(number)s in %(language)s")
                blanks = {"number": at + 1, "language": box.label}
                box.field.widget.attrs |= {"aria-label": label % blanks}
            rows.append({"code": self[f"code-{at}"], "boxes": boxes})
        return rows

    def _sources(self) -> list[Question]:
        questions = self.study.questionnaire["questions"]
        earlier = (
            questions[: questions.index(self.question)] if "id" in self.question else questions
        )
        unusable = generators(earlier) if self.study.mode == Study.Mode.COINS else []
        return [q for q in earlier if type_of(q) != "note" and q not in unusable]

    def _add_conditions(self) -> list[dict[str, Any]]:
        sources, code = self._sources(), self.languages[0]["code"]
        options = [(q["id"], wording(q["text"], code)[:90]) for q in sources]
        rows = []
        for at, condition in enumerate([*self.question.get("when", []), {}] if sources else []):
            name, first = f"when-{at}", not at
            self.fields[name] = forms.ChoiceField(
                label=_("Question that it depends on")
                if first
                else _("Another that it depends on"),
                choices=[("", _("No condition")), *options],
                initial=condition.get("question"),
                required=False,
            )
            details = []
            for source in sources:
                own = condition if condition.get("question") == source["id"] else {}
                for key, field in _details(source, code).items():
                    field.required, field.initial = False, own.get(key)
                    self.fields[full := f"{name}-{source['id']}-{key}"] = field
                    details.append((source["id"], self[full]))
            rows.append({"source": self[name], "details": details})
        return rows

    def result(self) -> Question:
        given = self.cleaned_data
        question = {field.name: given[field.name] for field in self.settings}
        question = {key: value for key, value in question.items() if value not in (None, "")}
        text = self.texts("text")
        key = self.question.get("id") or question.get("id") or new_id(self.study, wording(text))
        question |= {"id": key, "type": type_of(self.question), "text": text}
        question["hint"], question["when"] = self.texts("hint"), self._chosen_conditions()
        return question | ({"choices": self._chosen_choices()} if self.choices else {})

    def _chosen_choices(self) -> list[dict[str, Any]]:
        chosen, taken = [], set(choice_ids(self.question))
        for at in range(len(self.choices)):
            if not any((texts := self.texts(f"choice-{at}")).values()):
                continue
            if not (code := self.cleaned_data[f"code-{at}"]):
                stem = re.sub(r"-+", "_", slugify(wording(texts), allow_unicode=True))[:24] or "c"
                codes = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
                taken.add(code := next(each for each in codes if each not in taken))
            chosen.append({"id": code, "text": texts})
        return chosen

    def _chosen_conditions(self) -> list[dict[str, Any]]:
        chosen = []
        for row in self.conditions:
            if source := self.cleaned_data[row["source"].name]:
                details = {
                    field.name.rpartition("-")[2]: self.cleaned_data[field.name]
                    for key, field in row["details"]
                    if key == source and self.cleaned_data[field.name] not in (None, [])
                }
                chosen.append({"question": source, **details})
        return chosen


def _details(source: Question, code: str) -> dict[str, forms.Field]:
    if type_of(source) == "number":
        return {
            "min": forms.FloatField(label=_("Least answer (optional)")),
            "max": forms.FloatField(label=_("Greatest answer (optional)")),
        }
    choices = [(each["id"], wording(each["text"], code)) for each in source.get("choices", [])]
    any_of = forms.MultipleChoiceField(
        label=_("Only for these answers (optional)"),
        choices=choices,
        widget=forms.CheckboxSelectMultiple,
    )
    return {"any_of": any_of} if choices else {}


class LanguageForm(forms.Form):
    """A language, with every text in it beside the same text in another."""

    name = forms.CharField(label=_("Name"), help_text=_("Such as Kiswahili."), max_length=60)
    code = forms.CharField(label=_("Code"), help_text=_("Such as sw or pt-BR."), max_length=16)
    direction = forms.ChoiceField(
        label=_("Written"), choices=[("ltr", _("Left to right")), ("rtl", _("Right to left"))]
    )

    def __init__(self, questionnaire: Questionnaire, code: str, data: QueryDict | None) -> None:
        languages = questionnaire["languages"]
        language: dict[str, str] = next((each for each in languages if each["code"] == code), {})
        super().__init__(data, initial=language)
        self.old_code = language.get("code", "")
        self.removable = self.old_code if languages[1:] else ""
        other = next((each for each in languages if each != language), language)["code"]
        self.wording = []
        for name, texts in every_text(questionnaire):
            rows, most = (4, CONSENT_LENGTH) if name == "consent" else (2, WORDING_LENGTH)
            self.fields[f"in-{name}"] = _Wording(
                language,
                0 if "-choice-" in name else rows,
                most,
                label=texts[other],
                initial=texts.get(self.old_code),
            )
            self.wording.append(self[f"in-{name}"])

    def language(self) -> dict[str, str]:
        return {key: self.cleaned_data[key] for key in ("code", "name", "direction")}

    def texts(self) -> dict[str, str]:
        return {box.name.removeprefix("in-"): self.cleaned_data[box.name] for box in self.wording}
