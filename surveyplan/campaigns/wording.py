"""What an invitation and a follow-up ask. The French and Spanish are model-translated."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.models.campaigns import Campaign
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.models.visits import VisitForm
from surveyplan.studies.audit import audit
from surveyplan.studies.questions.questionnaire import check_questionnaire
from surveyplan.studies.revisions import locked

Kind = VisitForm.Kind
#: Each text by language code.
Wording = dict[str, dict[str, str]]

LABELS = {
    "invitation": gettext_lazy("Read out before an invitation"),
    "accepts": gettext_lazy("Whether they accept"),
    "phone": gettext_lazy("Their phone number"),
    "trained": gettext_lazy("Whether they were trained on the spot"),
    "follow_up": gettext_lazy("Read out before a follow-up"),
    "heard": gettext_lazy("Whether they have heard of it"),
    "adopted": gettext_lazy("Whether they have adopted it"),
    "heard_from": gettext_lazy("From whom they heard"),
    "yes": gettext_lazy("Yes"),
    "no": gettext_lazy("No"),
}
_STARTING: Wording = {
    "invitation": {
        "en": "We are looking for people to tell their neighbours about {name}. "
        "Taking part is your choice. May we tell you more?",
        "fr": "Nous cherchons des personnes pour parler de ceci à leurs voisins : {name}. "
        "Vous êtes libre de participer ou non. Pouvons-nous vous en dire plus ?",
        "es": "Buscamos personas que hablen a sus vecinos de esto: {name}. "
        "Participar es su decisión. ¿Podemos contarle más?",
    },
    "accepts": {
        "en": "Will you be trained, and pass on what you learn?",
        "fr": "Acceptez-vous de suivre la formation et de transmettre ce que vous apprendrez ?",
        "es": "¿Acepta recibir la formación y transmitir lo que aprenda?",
    },
    "phone": {
        "en": "On which number can we reach you?",
        "fr": "À quel numéro pouvons-nous vous joindre ?",
        "es": "¿A qué número podemos llamarle?",
    },
    "trained": {
        "en": "For the enumerator: was this person trained during this visit?",
        "fr": "Pour l’enquêteur : cette personne a-t-elle été formée pendant cette visite ?",
        "es": "Para el encuestador: ¿recibió esta persona la formación durante esta visita?",
    },
    "follow_up": {
        "en": "We would like to ask you three short questions. Taking part is your choice, "
        "and you may stop or withdraw at any time. Do you agree?",
        "fr": "Nous aimerions vous poser trois courtes questions. Vous êtes libre de participer, "
        "et vous pouvez arrêter ou vous retirer à tout moment. Êtes-vous d’accord ?",
        "es": "Quisiéramos hacerle tres preguntas breves. Participar es su decisión, "
        "y puede parar o retirarse en cualquier momento. ¿Está de acuerdo?",
    },
    "heard": {
        "en": "Have you heard about {name}?",
        "fr": "Avez-vous entendu parler de ceci : {name} ?",
        "es": "¿Ha oído hablar de esto: {name}?",
    },
    "adopted": {
        "en": "Have you taken it up yourself?",
        "fr": "L’avez-vous adopté vous-même ?",
        "es": "¿Lo ha adoptado usted?",
    },
    "heard_from": {
        "en": "Who first told you about it?",
        "fr": "Qui vous en a parlé en premier ?",
        "es": "¿Quién le habló de ello por primera vez?",
    },
    "yes": {"en": "Yes", "fr": "Oui", "es": "Sí"},
    "no": {"en": "No", "fr": "Non", "es": "No"},
}
# Each question's id, its type, whether it is required, and the question that must have had a yes.
_QUESTIONS = {
    Kind.INVITATION: [
        ("accepts", "one", True, None),
        ("phone", "phone", False, "accepts"),
        ("trained", "one", False, "accepts"),
    ],
    Kind.FOLLOW_UP: [
        ("heard", "one", True, None),
        ("adopted", "one", True, "heard"),
        ("heard_from", "person", False, "heard"),
    ],
}


def new_form(study: Study, kind: Kind, name: str) -> VisitForm:
    """In the study's languages, with English standing in where there is no starting text."""
    languages = study.questionnaire["languages"]
    wording = {
        key: {
            each["code"]: texts.get(each["code"].partition("-")[0].lower(), texts["en"]).format(
                name=name
            )
            for each in languages
        }
        for key, texts in _STARTING.items()
    }
    return study.visit_forms.create(
        kind=kind,
        title=f"{kind.label}: {name}"[:NAME_LENGTH],
        questionnaire=_questionnaire(kind, languages, wording),
    )


def _questionnaire(kind: Kind, languages: list[Any], wording: Wording) -> dict[str, Any]:
    questions = []
    for key, type_, required, after in _QUESTIONS[kind]:
        question: dict[str, Any] = {"id": key, "type": type_, "text": wording[key]}
        question["required"] = required
        if type_ == "one":
            question["choices"] = [{"id": each, "text": wording[each]} for each in ("yes", "no")]
        if after:
            question["when"] = [{"question": after, "any_of": ["yes"]}]
        questions.append(question)
    given = {"languages": languages, "consent": wording[kind.value], "questions": questions}
    return check_questionnaire(given, visit=True)


def wording_of(campaign: Campaign) -> Wording:
    """In the languages that the study has now, with its first text standing in for a new one."""
    stored: Wording = {}
    for form in (campaign.invitation_form, campaign.follow_up_form):
        stored[form.kind] = form.questionnaire["consent"]
        for question in form.questionnaire["questions"]:
            stored |= {
                each["id"]: each["text"] for each in (question, *question.get("choices", ()))
            }
    codes = [language["code"] for language in campaign.study.questionnaire["languages"]]
    return {
        key: {code: stored[key].get(code) or next(iter(stored[key].values())) for code in codes}
        for key in LABELS
    }


def untranslated(campaign: Campaign) -> list[str]:
    """The names of the languages in which the questions still stand in English."""
    english, texts = _STARTING["accepts"]["en"], wording_of(campaign)["accepts"]
    return [
        language["name"]
        for language in campaign.study.questionnaire["languages"]
        if texts[language["code"]] == english and not language["code"].lower().startswith("en")
    ]


def set_wording(campaign: Campaign, changes: Wording, by: User | None) -> None:
    """Change some texts. The questions keep their ids, so a visit under way is still read."""
    study = campaign.study
    if unknown := sorted(changes.keys() - LABELS.keys()):
        raise InputError(_("There is no text called “%(key)s”.") % {"key": unknown[0]})
    with locked(study):
        forms = campaign.invitation_form, campaign.follow_up_form
        for form in forms:
            form.refresh_from_db()
        wording = {key: texts | changes.get(key, {}) for key, texts in wording_of(campaign).items()}
        for form in forms:
            changed = _questionnaire(Kind(form.kind), study.questionnaire["languages"], wording)
            if changed != form.questionnaire:
                form.questionnaire, form.version = changed, form.version + 1
                form.save()
        audit(study, by, "campaign.wording", campaign=str(campaign.pk))
