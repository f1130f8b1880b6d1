"""Questions to begin from. The French and Spanish are model-translated."""

from typing import Any

from surveyplan.models import Study
from surveyplan.studies.questions.definition import Texts
from surveyplan.studies.questions.kinds import Question

LANGUAGES = ("en", "fr", "es")

_WORDING = {
    "go_to": (
        "When you need advice about your health or your family's, whom around here do you go to?",
        "Quand vous avez besoin d’un conseil sur votre santé ou celle de votre famille, "
        "qui allez-vous voir par ici ?",
        "Cuando necesita un consejo sobre su salud o la de su familia, ¿a quién acude por aquí?",
    ),
    "come_to": (
        "And who comes to you for that kind of advice?",
        "Et qui vient vous voir pour ce genre de conseil ?",
        "¿Y quién acude a usted para pedir ese tipo de consejo?",
    ),
    "bring_news": (
        "And who comes to you with news or advice that you listen to?",
        "Et qui vient vous apporter des nouvelles ou des conseils que vous écoutez ?",
        "¿Y quién viene a usted con noticias o consejos que usted escucha?",
    ),
    "free_time": (
        "Outside your household, whom do you talk with most in your free time?",
        "En dehors de votre ménage, avec qui parlez-vous le plus pendant votre temps libre ?",
        "Fuera de su hogar, ¿con quién habla más en su tiempo libre?",
    ),
    "more": (
        "After each name, ask: anyone else?",
        "Après chaque nom, demandez : quelqu’un d’autre ?",
        "Después de cada nombre, pregunte: ¿alguien más?",
    ),
    "would_serve": (
        "If you were asked, would you take a short training and pass on what you learn to others?",
        "Si on vous le proposait, suivriez-vous une courte formation pour transmettre ensuite "
        "à d’autres ce que vous avez appris ?",
        "Si se lo pidieran, ¿haría una capacitación breve para transmitir a otros lo aprendido?",
    ),
    "yes": ("Yes", "Oui", "Sí"),
    "maybe": ("Perhaps", "Peut-être", "Tal vez"),
    "no": ("No", "Non", "No"),
    "phone": (
        "On what phone number could we reach you about that?",
        "À quel numéro de téléphone pourrions-nous vous joindre à ce sujet ?",
        "¿En qué número de teléfono podríamos localizarle para ello?",
    ),
}


def starting_set(study: Study) -> list[Question]:
    """In each of the study's languages. English stands in where we have no wording."""

    def said(key: str) -> Texts:
        ours = dict(zip(LANGUAGES, _WORDING[key], strict=True))
        codes = (language["code"] for language in study.questionnaire["languages"])
        return {code: ours.get(code.partition("-")[0].lower(), ours["en"]) for code in codes}

    def ask(key: str, **settings: Any) -> Question:
        return {"id": key, "text": said(key), **settings}

    # Where the person named influences the respondent, “who comes to you for advice” would
    # record its ties the wrong way round.
    other_way = "bring_news" if study.ties == Study.Ties.INFLUENCER else "come_to"
    hint = {"hint": said("more")} if study.mode == Study.Mode.NAMES else {}
    choices = [ask(key) for key in ("yes", "maybe", "no")]
    return [
        *(ask(key, **hint) for key in ("go_to", other_way, "free_time")),
        ask("would_serve", type="one", required=True, choices=choices),
        ask("phone", type="phone", when=[{"question": "would_serve", "any_of": ["yes", "maybe"]}]),
    ]
