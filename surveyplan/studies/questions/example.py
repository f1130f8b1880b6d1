"""What a new study asks until its own is written. The French and Spanish are model-translated."""

from typing import Any

from django.conf import settings

from surveyplan.models.studies import default_questionnaire

#: The consent text and the one question.
_WORDING = {
    "fr": (
        "Nous aimerions vous demander avec qui vous parlez. Vous êtes libre de participer, et vous "
        "pouvez arrêter ou vous retirer à tout moment. Êtes-vous d’accord ?",
        "Avec qui parlez-vous de santé ?",
    ),
    "es": (
        "Quisiéramos preguntarle con quién habla. Participar es su decisión, y puede parar o "
        "retirarse en cualquier momento. ¿Está de acuerdo?",
        "¿Con quién habla de salud?",
    ),
}


def example_questionnaire(code: str | None) -> dict[str, Any]:
    """In that language if we have it, else in English."""
    if code not in _WORDING:
        return default_questionnaire()
    consent, question = _WORDING[code]
    name = dict(settings.LANGUAGES)[code]
    return default_questionnaire() | {
        "languages": [{"code": code, "name": name, "direction": "ltr"}],
        "consent": {code: consent},
        "questions": [{"id": "q1", "text": {code: question}}],
    }


def examples() -> list[dict[str, Any]]:
    return [example_questionnaire(code) for code in ("en", *_WORDING)]
