"""A questionnaire with every type of question, which each channel's tests fill in alike."""

ENGLISH = {"code": "en", "name": "English", "direction": "ltr"}
ARABIC = {"code": "ar", "name": "العربية", "direction": "rtl"}


def said(english):
    return {"en": english, "ar": f"سؤال {english}"}


def asked(key, english, **settings):
    return {"id": key, "text": said(english), **settings}


def options(*words):
    return [asked(word.lower(), word) for word in words]


def after(key, **test):
    return [{"question": key, **test}]


EVERY_TYPE = {
    "languages": [ENGLISH, ARABIC],
    "consent": said("Agreed?"),
    "ask_location": False,
    "questions": [
        asked("age", "Your age?", type="number", min=15, max=99, required=True),
        asked("advice", "Who advises you?", limit=2),
        asked("work", "Who works with you?", when=after("age", min=18, max=64)),
        asked("kin", "Are they kin?", type="one", choices=options("Yes", "No"), about="named"),
        asked("years", "Years at work?", type="number", about="named", when=after("work")),
        asked(
            "how",
            "Kin in what way?",
            type="text",
            about="named",
            when=after("kin", any_of=["yes"]) + after("years"),
        ),
        asked("nearly", "Nearly done.", type="note"),
        asked("media", "Which do you use?", type="several", choices=options("Radio", "TV", "SMS")),
        asked("phone", "Your number?", type="phone", when=after("media", any_of=["tv", "sms"])),
        asked("moved", "When did you move here?", type="date", hint=said("Roughly.")),
    ],
}

_AGE, _, _, _KIN, *_ = EVERY_TYPE["questions"]
FOR_COINS = EVERY_TYPE | {"questions": [_AGE, asked("advice", "Who advises you?"), _KIN]}

VALUES = {"age": 41, "media": ["radio", "sms"], "phone": "+256 770 123456", "moved": "2019-03-01"}


def answered(a, b, c):
    """What a report holds when `a` and `b` advise, and `b` and `c` work with the respondent."""
    return {
        "neighbours": [a, b, c],
        "answers": [
            {"question": "advice", "status": "named", "neighbours": [a, b]},
            {"question": "work", "status": "named", "neighbours": [b, c]},
        ],
        "values": VALUES,
        "about": {
            a: {"kin": "no"},
            b: {"kin": "yes", "years": 3, "how": "Cousin"},
            c: {"kin": "no", "years": 0},
        },
    }
