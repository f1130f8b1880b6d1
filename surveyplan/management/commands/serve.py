import ipaddress
import json
import os
import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from solver.errors import InputError
from surveyplan import commands
from surveyplan.server.supervisor import as_url_host, listen, serve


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
            "--web",
            type=int,
            default=min(os.cpu_count() or 1, 4),
            metavar="N",
            help="web processes (default: one a core, at most 4)",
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
                    "For a real study, put a TLS proxy in front and set SURVEYPLAN_HTTPS=1."
                )

        def started() -> None:
            url = f"http://{host}:{port}/"
            if options["as_json"]:
                self.stdout.write(json.dumps({"url": url, "home": str(settings.HOME)}))
            else:
                self.stdout.write(f"surveyplan is at {url}  (Ctrl-C stops it)")
                self.stdout.write(f"Data folder: {settings.HOME}")
            self.stdout.flush()

        serve(listener, web=options["web"], workers=options["workers"], started=started)
        return {}

    def show(self, result: dict[str, Any]) -> None:
        self.note("Stopped.")
