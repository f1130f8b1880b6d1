"""The rows for one person named: who it is, and the study's questions about them.

Those questions stand inside the person's own row of the repeat. In a later repeat over everyone,
removing a name would move each answer after it to another person.
"""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from surveyplan.interviews.odk.parts import (
    NOT_LISTED,
    UNKNOWN,
    answer_name,
    answer_test,
    ask,
    choices,
    filled,
    pick_person,
)
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.questions.definition import Texts, about_named, generators
from surveyplan.studies.questions.kinds import Question
from surveyplan.studies.questions.xlsform.rows import (
    Row,
    all_of,
    condition_test,
    group,
    question_row,
    ref,
    relevance,
    row,
)

NEWCOMER_DETAILS = {"household": _("Household (optional)"), "age": _("Age (optional)")}
#: How many of the people named earlier are offered again. Any others are found on the roster.
OFFERED = 20
SOMEONE_ELSE = "other"
# XPath's only lists are words, so a person is one word: a key, then _LABEL and their label. The
# key is a number, or NOT_LISTED and a newcomer's details, each after a FIELD.
SPACE, FIELD, _LABEL = "␠", "␟", "␞"


@dataclass(frozen=True)
class Naming:
    prefix: str
    questions: list[Question]
    #: The name generators up to and including this one. None in coins mode, which has one list.
    so_far: list[Question]

    def _ref(self, name: str) -> str:
        return ref(f"{self.prefix}-{name}")

    def _calculate(self, name: str, calculation: str, **columns: Any) -> Row:
        return row("calculate", f"{self.prefix}-{name}", calculation=calculation, **columns)

    @property
    def _earlier(self) -> list[str]:
        return [f"q-{generator['id']}" for generator in self.so_far[:-1]]

    def before(self) -> list[Row]:
        """Outside the repeat: the people named under earlier questions."""
        if not self._earlier:
            return []

        def everyone(field: str) -> str:
            lists = (f"join(' ', {ref(f'{q}-{field}')})" for q in self._earlier)
            return "normalize-space(concat({}))".format(", ' ', ".join(lists))

        label = f"translate(substring-after(selected-at({self._ref('offer')}, %s), '{_LABEL}'), "
        return [
            self._calculate("known", everyone("key")),
            self._calculate("offer", everyone("entry")),
            *(self._calculate(f"offer{n}", label % n + f"'{SPACE}', ' ')") for n in range(OFFERED)),
        ]

    def choices(self) -> list[Row]:
        offered = {str(n): self._ref(f"offer{n}") for n in range(OFFERED)}
        offered[SOMEONE_ELSE] = _("Someone else")  # type: ignore[assignment]
        return choices(**{f"{self.prefix}-offered": offered}) if self._earlier else []

    def rows(self, label: Any, question: Texts, relevant: str = "") -> list[Row]:
        q, who, key = self.prefix, self._ref("who"), self._ref("key")
        taken = _("That is the respondent, or someone already named.")
        details = f", '{FIELD}', ".join(map(self._ref, NEWCOMER_DETAILS))
        newcomer = f"concat({who}, '{FIELD}', normalize-space({self._ref('name')}), '{FIELD}', "
        own_key = (
            f"if({who}='{NOT_LISTED}', translate({newcomer}{details}), ' ', '{SPACE}'), {who})"
        )
        listed = f"instance('roster')/root/item[name={key}]/label"
        typed = f"substring-before(substring-after({key}, '{FIELD}'), '{FIELD}')"
        shown = f"if(contains({key}, '{FIELD}'), translate({typed}, '{SPACE}', ' '), {listed})"
        is_person = f"{key}!='' and {key}!='{UNKNOWN}'"
        rows, first = [], is_person
        if self._earlier:
            again = self._ref("again")
            rows = self._offer(label, question, relevant, taken)
            relevant = all_of(relevant, f"({again}='' or {again}='{SOMEONE_ELSE}')")
            own_key = f"if({again}='' or {again}='{SOMEONE_ELSE}', {own_key}, {self._ref('same')})"
            first = all_of(is_person, f"not(selected({self._ref('known')}, {key}))")
        entry = f"concat({key}, '{_LABEL}', translate({self._ref('label')}, ' ', '{SPACE}'))"
        about = [self._about(each) for each in about_named(self.questions) if self._asks(each)]
        return [
            *rows,
            *pick_person(
                f"{q}-who",
                label,
                "search='*'",
                relevant,
                hint=question,
                constraint=f".='{NOT_LISTED}' or .='{UNKNOWN}' or "
                f"(.!=${{person}} and not(selected({self._ref('others')}, .)))",
                constraint_message=taken,
            ),
            *self._newcomer(),
            self._calculate("key", own_key),
            self._calculate("label", shown),
            self._calculate("entry", f"if({first}, {entry}, '')"),
            *(
                group(f"{q}-about", about, label=self._ref("label"), relevant=is_person)
                * bool(about)
            ),
        ]

    def _offer(self, label: Any, question: Texts, relevant: str, taken: Any) -> list[Row]:
        offer = self._ref("offer")

        def key_at(place: str) -> str:
            picked = f"substring-before(selected-at({offer}, number({place})), '{_LABEL}')"
            return f"if({place}='' or {place}='{SOMEONE_ELSE}', '', {picked})"

        return [
            ask(
                f"select_one {self.prefix}-offered",
                f"{self.prefix}-again",
                label,
                hint=question,
                relevant=all_of(relevant, f"{offer}!=''"),
                choice_filter=f"name='{SOMEONE_ELSE}' or name < count-selected({offer})",
                constraint=f".='{SOMEONE_ELSE}' or "
                f"not(selected({self._ref('others')}, {key_at('.')}))",
                constraint_message=taken,
            ),
            # Copied when it is chosen, since the places move if an earlier name is removed.
            self._calculate("same", key_at(self._ref("again")), trigger=self._ref("again")),
        ]

    def _newcomer(self) -> list[Row]:
        q = self.prefix
        message = filled(_("Write 1 to %(most)s characters."), most=NAME_LENGTH)
        fits = f"string-length(.) <= {NAME_LENGTH}"
        named = all_of(fits, "normalize-space(.)!=''")
        return group(
            f"{q}-new",
            [
                ask(
                    "text",
                    f"{q}-name",
                    _("Full name"),
                    constraint=named,
                    constraint_message=message,
                ),
                *(
                    row("text", f"{q}-{key}", label, constraint=fits, constraint_message=message)
                    for key, label in NEWCOMER_DETAILS.items()
                ),
            ],
            label=_("Someone who is not on the list"),
            appearance="field-list",
            relevant=f"{self._ref('who')}='{NOT_LISTED}'",
        )

    def _home(self, question: Question) -> int:
        """The last generator that it depends on, even through another question, or -1."""
        naming = [each["id"] for each in generators(self.questions)] if self.so_far else []
        sources = [each["question"] for each in question.get("when", [])]
        through = (self._home(q) for q in about_named(self.questions) if q["id"] in sources)
        return max([-1, *through, *(naming.index(key) for key in sources if key in naming)])

    def _asks(self, question: Question, at: int | None = None) -> bool:
        """Whether it stands in this generator's rows, or in those of the one `at`."""
        return self._home(question) in (-1, len(self._earlier) if at is None else at)

    def _about(self, question: Question) -> Row:
        key, by_id = self._ref("key"), {each["id"]: each for each in self.questions}

        def test(condition: dict[str, Any]) -> str:
            source = by_id[condition["question"]]
            if generators([source]):
                if (q := f"q-{source['id']}") not in self._earlier:
                    return ""
                return f"selected(join(' ', {ref(f'{q}-key')}), {key})"
            if "about" not in source:
                return answer_test(self.questions)(condition)
            # It was answered where this person was first asked about, which may be further up.
            places = [
                f"join('', {ref(f'{q}-contact')}[{q}-key=current()/../../{self.prefix}-key]"
                f"/{q}-about/{answer_name(source, q)})"
                for at, q in enumerate(self._earlier)
                if self._asks(source, at)
            ]
            places += [ref(answer_name(source, self.prefix))] if self._asks(source) else []
            return condition_test(condition, f"concat({', '.join(places)})")

        once = f"{self._ref('entry')}!=''" if self._home(question) < 0 else ""
        tests = all_of(once, relevance(question, test))
        return question_row(question, answer_name(question, self.prefix), tests)
