"""The questions in a team's XLSForm, and what became of each row that was not taken as it stood."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.studies.names import fold
from surveyplan.studies.questions.definition import Texts, check_questions, generators, in_order
from surveyplan.studies.questions.kinds import KINDS, PHONE, Question
from surveyplan.studies.questions.questionnaire import Questionnaire, check_questionnaire
from surveyplan.studies.questions.xlsform import expressions
from surveyplan.studies.questions.xlsform.expressions import Unsupported
from surveyplan.studies.questions.xlsform.sheets import SheetRow, languages_of, read_sheets
from surveyplan.studies.questions.xlsform.writing import CONSENT

_TYPES = {kind.xlsform: name for name, kind in reversed(KINDS.items())}
_TYPES |= dict.fromkeys(("int", "decimal", "range"), "number") | {"string": "text"}
_TYPES |= {"select1": "one", "select_all_that_apply": "several"}
_TWO_WORDS = r"^(select one|select multiple|select all that apply|begin \w+|end \w+)( from file)?"
_PEOPLE = re.compile("roster|people|person|member|resident|household|contact|alter|friend", re.I)
_A_NAME = re.compile(r"(?<![a-z])(nom|nombre|nome|who)(?![a-z])|name", re.I)
_WHO = re.compile(r"\b(whom?|qui|qui[eé]n(es)?|quem|nani)\b", re.I)
_A_PHONE = re.compile(r"phone|mobile|(?<![a-z])(tel|cell?)(?![a-z])", re.I)


class Remark(NamedTuple):
    sheet: str
    row: int
    name: str
    left_out: bool
    text: str


@dataclass
class _Section:
    """A group or a repeat that is open."""

    relevant: str = ""
    #: In a repeat: that its questions are about each person named, and under which generator.
    about_named: bool = False
    generator: str = ""
    #: In a repeat that has not yet shown whether it lists people.
    undecided: SheetRow | None = None
    unusable: bool = False


@dataclass
class Imported:
    questionnaire: Questionnaire
    remarks: list[Remark]
    #: What the form lacks, and the study keeps.
    kept: list[str] = field(default_factory=list)


def read_xlsform(name: str, content: bytes, current: Questionnaire, coins: bool) -> Imported:
    """The form's questions in place of the `current` ones."""
    reader = _Reader(read_sheets(name, content), current, coins)
    if not reader.questions:
        raise InputError(_("None of the rows of %(file)s is a usable question.") % {"file": name})
    questions, kept = reader.questions, []

    def retold(texts: Texts) -> Texts:
        first = next(iter(texts.values()))
        return {code: texts.get(code, first) for code in reader.codes}

    if not reader.consent:
        kept.append(_("The form has no row named “consent”, so the study keeps its consent text."))
    if not generators(questions):
        kept.append(_("No row asks for names, so the study keeps its own questions that do."))
        for question in generators(current["questions"]):
            own = {"id": reader.free_id(question["id"]), "text": retold(question["text"])}
            own |= {"hint": retold(question["hint"])} if "hint" in question else {}
            questions.append(own | {key: question[key] for key in question.keys() & {"limit"}})
    if kept and not set(reader.codes) <= current["consent"].keys():
        kept.append(_("What the study keeps still needs translating, under Languages."))
    questionnaire = {
        "languages": list({each["code"]: each for each in reader.languages.values()}.values()),
        "consent": reader.consent or retold(current["consent"]),
        "questions": questions,
        "ask_location": reader.ask_location,
    }
    remarks = sorted(dict.fromkeys(reader.remarks), key=lambda r: (r.sheet != "survey", r.row))
    return Imported(check_questionnaire(questionnaire, coins=coins), remarks, kept)


class _Reader:
    def __init__(
        self, sheets: dict[str, list[SheetRow]], current: Questionnaire, coins: bool
    ) -> None:
        self.coins = coins
        self.languages = languages_of(sheets, current["languages"][0])
        self.codes = list(dict.fromkeys(each["code"] for each in self.languages.values()))
        self.choices = sheets["choices"]
        self.questions: list[Question] = []
        self.by_name: dict[str, Question | None] = {}
        self.remarks: list[Remark] = []
        self.consent: Texts = {}
        self.ask_location = False
        self.sections: list[_Section] = []
        for row in sheets["survey"]:
            said = len(self.remarks)
            try:
                self._take(row)
            except InputError as error:
                del self.remarks[said:]
                self._remark(row, str(error), left_out=True)

    def _remark(self, row: SheetRow, text: str, left_out: bool = False) -> None:
        self.remarks.append(Remark(row.sheet, row.number, row["name"], left_out, text))

    def _take(self, row: SheetRow) -> None:
        spelt = " ".join(row["type"].split())
        spelt = re.sub(_TWO_WORDS, lambda found: found[0].replace(" ", "_"), spelt, flags=re.I)
        kind, _space, source = spelt.partition(" ")
        kind, source = kind.lower(), source.removeprefix("from ")
        if kind in ("begin_group", "begin_repeat"):
            self._begin(row, repeat=kind == "begin_repeat")
        elif kind in ("end_group", "end_repeat"):
            del self.sections[-1:]
        elif not kind:
            raise InputError(_("It has no type."))
        elif row["disabled"].lower() in ("yes", "true"):
            raise InputError(_("It is marked as disabled."))
        elif any(section.unusable for section in self.sections):
            raise InputError(_("It is in a repeat that does not list people."))
        elif kind == "calculate" and row["name"].startswith("named-"):
            return
        elif kind == "geopoint" and not self.ask_location:
            self.ask_location = True
        elif self._asks_consent(row, kind):
            self._consent(row, kind)
        elif kind in ("start", "end", "today", "deviceid", "username"):
            raise InputError(_("It is not needed: each report says when it was made, and by whom."))
        elif kind not in _TYPES:
            raise InputError(_("There are no questions of the type “%(type)s”.") % {"type": kind})
        elif row["calculation"]:
            raise InputError(_("Its answer is calculated."))
        else:
            self._question(row, kind, source)

    def _begin(self, row: SheetRow, repeat: bool) -> None:
        # Our own export skips a person's second turn in this way. An interview does so anyway.
        section = _Section("" if row["name"] == "named-answers" else row["relevant"])
        counted = (self.by_name.get(n) for n in re.findall(r"\$\{(.+?)\}", row["repeat_count"]))
        if repeat and any(each.about_named or each.undecided for each in self.sections):
            section.unusable = True
        elif repeat and generators(filter(None, counted)):
            section.about_named = True
        elif repeat:
            section.undecided = row
        self.sections.append(section)

    def _asks_consent(self, row: SheetRow, kind: str) -> bool:
        named = row["name"] == CONSENT or "consent" in row["name"].lower()
        fits = kind in ("note", "acknowledge", "select_one")
        asked = None in self.by_name.values()
        return named and fits and not asked and not generators(self.questions)

    def _consent(self, row: SheetRow, kind: str) -> None:
        """A note may hold the text, and a question after it ask whether they agree."""
        texts = self._texts(row, "label")
        self.consent = {c: f"{self.consent.get(c, '')}\n\n{texts[c]}".strip() for c in self.codes}
        if kind != "note":
            self.by_name[row["name"]] = None
        if row["name"] != CONSENT:
            self._remark(row, _("It is taken as the consent text, which is read out first."))

    def _question(self, row: SheetRow, kind: str, source: str) -> None:
        question: Question = {"type": _TYPES[kind], "text": self._texts(row, "label")}
        if "hint" in row.texts:
            question["hint"] = self._texts(row, "hint")
        name = row["name"].removesuffix("-")
        if repeat := next((each for each in self.sections if each.undecided), None):
            name = self._list_people(repeat, row, question, source)
        elif kind.endswith("from_file") and not _PEOPLE.search(source):
            raise InputError(_("Its choices are in another file. Put them on the choices sheet."))
        elif question["type"] == "person":
            raise InputError(_("To ask for names, use select_multiple_from_file, or a repeat."))
        else:
            self._settings(row, question, kind, source)
        question["id"] = self.free_id(name)
        if question["id"] != name:
            self._remark(row, _("Its column is named “%(id)s”.") % question)
        self._conditions(row, question, repeat)
        self._add(question)
        self.by_name[row["name"]] = question
        if repeat:
            repeat.unusable, repeat.about_named, repeat.generator = False, True, question["id"]
        if re.search(r"\bor[_ ](specify )?other$", source):
            self._add_other(question)

    def _add(self, question: Question) -> None:
        check_questions(in_order([*self.questions, question], together=self.coins))
        self.questions.append(question)

    def _add_other(self, question: Question) -> None:
        other = dict.fromkeys(self.codes, _("Other"))
        question["choices"] = [c for c in question["choices"] if c["id"] != "other"]
        question["choices"].append({"id": "other", "text": other})
        when = [{"question": question["id"], "any_of": ["other"]}]
        asked = {"id": self.free_id(f"{question['id']}_other"), "type": "text", "when": when}
        self._add(asked | {"text": other, "about": question.get("about", "respondent")})

    def _list_people(self, repeat: _Section, row: SheetRow, question: Question, source: str) -> str:
        """A repeat whose first question picks a person, or asks a name, is a name generator."""
        begin = repeat.undecided or row
        if question["type"] == "note":
            raise InputError(_("A note cannot stand before the name in a list of people."))
        repeat.undecided, repeat.unusable = None, True
        picks = question["type"] == "person" and _PEOPLE.search(source)
        labels = [*begin.texts.get("label", {}).values(), *question["text"].values()]
        said = " ".join([begin["name"], row["name"], *labels]).replace("_", " ")
        # A list of plots or crops has names too.
        of_people = _PEOPLE.search(said) or _WHO.search(said)
        if not picks and not (question["type"] == "text" and _A_NAME.search(said) and of_people):
            raise InputError(_("It is in a repeat that does not list people."))
        question["type"] = "names"
        if any(mark in text for text in begin.texts.get("label", {}).values() for mark in "?؟？"):
            question["text"] = self._texts(begin, "label")
        if re.fullmatch(r"[1-9]\d?", begin["repeat_count"]) and not self.coins:
            question["limit"] = int(begin["repeat_count"])
        self._remark(row, _("Its repeat is taken as asking for names: each one will make a tie."))
        return begin["name"]

    def _settings(self, row: SheetRow, question: Question, kind: str, source: str) -> None:
        required = row["required"].lower()
        question["required"] = required in ("yes", "true", "true()", "1")
        if not question["required"] and required not in ("", "no", "false", "false()", "0"):
            self._remark(row, _("It is required only at times, so here it is optional."))
        looks_like_phone = "numbers" in row["appearance"] and _A_PHONE.search(row["name"])
        if question["type"] == "text" and (PHONE in row["constraint"] or looks_like_phone):
            question["type"] = "phone"
        elif question["type"] in ("one", "several"):
            question["choices"] = list(self._choices(source.partition(" ")[0]))
        elif kind == "decimal":
            question["decimals"] = True
        elif kind == "range":
            given = dict(re.findall(r"(start|end|step)\s*=\s*(-?\d+(?:\.\d+)?)", row["parameters"]))
            ends = sorted((float(given.get("start", 1)), float(given.get("end", 10))))
            question |= {"min": ends[0], "max": ends[1], "decimals": "." in "".join(given.values())}
        try:
            question |= expressions.settings_from(row["constraint"], question)
        except Unsupported:
            self._remark(row, _("Its constraint is not checked: %(constraint)s") % row.cells)
        if self.coins and question.pop("limit", None):
            self._remark(row, _("This study counts everyone, so there is no limit on names."))
        for column in ("choice_filter", "default", "read_only", "media", "image", "audio", "video"):
            if row[column]:
                self._remark(row, _("Its “%(column)s” is not used.") % {"column": column})

    def _choices(self, list_name: str) -> Iterator[dict[str, Any]]:
        rows = [row for row in self.choices if row["list_name"] == list_name]
        if not rows:
            raise InputError(_("The choices sheet has no list “%(list)s”.") % {"list": list_name})
        for row in rows:
            code = re.sub(r"[^\w.-]+", "_", row["name"])
            texts = dict.fromkeys(self.codes, row["name"])
            with suppress(InputError):
                texts = self._texts(row, "label")
            yield {"id": code, "text": texts}

    def _conditions(self, row: SheetRow, question: Question, own_repeat: _Section | None) -> None:
        when: list[dict[str, Any]] = []
        for section in self.sections:
            if section.about_named and section is not own_repeat:
                question["about"] = "named"
                when += [{"question": section.generator}] if section.generator else []
        # What a generator's repeat depends on has decided whether anyone was named at all.
        inside = max((at + 1 for at, s in enumerate(self.sections) if s.generator), default=0)
        for relevant in (*(each.relevant for each in self.sections[inside:]), row["relevant"]):
            try:
                when += expressions.conditions(relevant, self.by_name)
            except Unsupported:
                for name in re.findall(r"\$\{(.+?)\}", relevant):
                    if name not in self.by_name:
                        message = _("It depends on “%(name)s”, which is left out or comes later.")
                        raise InputError(message % {"name": name}) from None
                message = _("It is asked on a condition that cannot be used here: %(relevant)s")
                raise InputError(message % {"relevant": relevant}) from None
        if self.coins:
            naming = {each["id"] for each in generators(self.questions)}
            usable = [c for c in when if c["question"] not in naming and not generators([question])]
            if usable != when:
                self._remark(row, _("This study takes one count of names, so it is always asked."))
            when = usable
        question["when"] = when

    def _texts(self, row: SheetRow, column: str) -> Texts:
        given = {
            self.languages[heading]["code"]: text
            for heading, text in row.texts.get(column, {}).items()
            if heading in self.languages
        }
        # A choices sheet may have one plain label for all of the survey's languages.
        stand_in = next(iter(given.values()), row.texts.get(column, {}).get("", ""))
        if not stand_in and column == "label":
            raise InputError(_("It has no label."))
        for language in self.languages.values():
            if language["code"] not in given and stand_in:
                message = _("Its %(column)s has no wording in %(name)s, so another stands in.")
                self._remark(row, message % (language | {"column": column}))
        texts = {code: given.get(code, given.get(self.codes[0], stand_in)) for code in self.codes}
        if any("${" in text for text in texts.values()):
            self._remark(row, _("Its wording quotes another answer, which shows here as “…”."))
        return {
            c: re.sub(r"\$\{.*?\}", "…", text).replace("\u2060", "") for c, text in texts.items()
        }

    def free_id(self, name: str) -> str:
        if not re.fullmatch(r"[A-Za-z]\w{0,63}", name, re.ASCII):
            name = re.sub(r"[^a-z0-9]+", "_", fold(name)).strip("_")[:56]
            name = name if name[:1].isalpha() else f"q{name}"
        taken = {question["id"] for question in self.questions}
        numbered = (f"{name[:56]}_{n}" for n in range(2, len(taken) + 3))
        return next(each for each in (name, *numbered) if each not in taken)
