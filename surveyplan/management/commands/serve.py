import ipaddress
import json
import os
import socket
from argparse import ArgumentParser
from itertools import zip_longest
from typing import Any

import segno
from django.conf import settings

from solver.errors import InputError
from surveyplan import commands
from surveyplan.server.certificates import fingerprint
from surveyplan.server.supervisor import serve
from surveyplan.server.web import Listener, as_url_host, listen
from surveyplan.server.wifi import choose_address, open_to_phones


class Command(commands.Command):
    help = "Bring the database up to date, then run the web pages, the API and background jobs."
    needs_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            help="the address to listen on (default: this computer only; 0.0.0.0 for all)",
        )
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 for any")
        parser.add_argument(
            "--wifi",
            nargs="?",
            const="",
            metavar="ADDRESS",
            help="let phones on the same Wi-Fi in (the address is found if it is not given)",
        )
        parser.add_argument(
            "--web",
            type=int,
            default=min(os.cpu_count() or 1, 4),
            metavar="N",
            help="web processes (default: one a core, at most 4; on Windows always one)",
        )
        parser.add_argument(
            "--workers",
            type=int,
            default=2,
            metavar="N",
            help="jobs run at once (default: 2; 0 leaves them to `surveyplan worker`)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        # The address is printed when serving begins, so nothing is left to print at the end.
        super().handle(*args, **options | {"json": False, "as_json": options["json"]})

    def run(self, **options: Any) -> dict[str, Any]:
        if options["web"] < 1 or options["workers"] < 0:
            raise InputError("--web must be at least 1, and --workers at least 0.")
        wifi = options["wifi"] is not None
        if wifi and settings.SECURE_SSL_REDIRECT:
            raise InputError("--wifi is for a computer with no proxy. Unset SURVEYPLAN_HTTPS.")
        listener = listen(options["host"], options["port"])
        bound, port = listener.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        host = "localhost" if address.is_unspecified else as_url_host(options["host"])
        settings.ALLOWED_HOSTS.append(host)
        if not address.is_loopback:
            name = socket.gethostname().lower()
            settings.ALLOWED_HOSTS += [name, f"{name}.local"]
            if not settings.SECURE_SSL_REDIRECT:
                self.note(
                    "Other computers can connect, and without TLS they can also listen in. "
                    "For a real study use --wifi, or a TLS proxy and SURVEYPLAN_HTTPS=1."
                )
        listeners: list[Listener] = [(listener, None)]
        if wifi:
            listeners += open_to_phones(choose_address(options["wifi"], self.note), options["port"])

        def started() -> None:
            url = f"http://{host}:{port}/"
            if options["as_json"]:
                phones = {"wifi": settings.WIFI_ORIGINS} if wifi else {}
                self.stdout.write(json.dumps({"url": url, "home": str(settings.HOME), **phones}))
            else:
                self.stdout.write(f"surveyplan is at {url}  (Ctrl-C stops it)")
                self.stdout.write(f"Data folder: {settings.HOME}")
                if wifi:
                    self._show_steps(url)
            self.stdout.flush()

        serve(listeners, web=options["web"], workers=options["workers"], started=started)
        return {}

    def _show_steps(self, url: str) -> None:
        page = f"{settings.WIFI_ORIGINS['http']}/wifi/"
        self.stdout.write(
            f"\nPhones on this Wi-Fi (the same steps are at {url}wifi/):\n"
            " 1. If this computer asks, allow Python on private networks.\n"
            f" 2. On each phone, scan this code or open {page}\n"
            "    and install the certificate. Its SHA-256 fingerprint begins "
            f"{fingerprint()[:23]}.\n"
            " 3. Here, open the enumerator's page and set up their phone.\n"
            "ODK Collect skips step 2. It connects unencrypted, so keep the Wi-Fi's password\n"
            "within the team.\n"
        )
        rows = list(segno.make_qr(page, error="m").matrix_iter(border=2))
        if self.console.encoding.startswith("utf"):
            # Two rows to a line, in fixed colours: a camera needs dark on light.
            for above, below in zip_longest(rows[::2], rows[1::2], fillvalue=rows[0]):
                line = "".join(" ▄▀█"[2 * a + b] for a, b in zip(above, below, strict=True))
                self.console.print(line, style="black on bright_white")

    def show(self, result: dict[str, Any]) -> None:
        self.note("Stopped.")
