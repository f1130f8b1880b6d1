"""The QR code that points Collect at one enumerator's form."""

import base64
import json
import zlib

from surveyplan.models import Enumerator


def settings_code(enumerator: Enumerator, server_url: str, *, delete_sent: bool = True) -> str:
    """The text of the code, in the encoding that Collect reads."""
    settings = {
        "general": {
            "server_url": server_url,
            "form_update_mode": "match_exactly",
            "periodic_form_updates_check": "every_fifteen_minutes",
            "autosend": "wifi_and_cellular",
            # Collect keeps a retired form, with its roster, while it holds a form filled in on it.
            "delete_send": delete_sent,
        },
        "admin": {},
        # Cut short, since a denser code is harder for a cheap camera.
        "project": {"name": f"{enumerator.name[:30]} · {enumerator.study.name[:30]}"},
    }
    return base64.b64encode(zlib.compress(json.dumps(settings).encode(), 9)).decode()
