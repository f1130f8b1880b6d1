"""Settings for a server whose Wi-Fi address is the loopback one, so that nothing else is opened."""

from ipaddress import IPv4Address
from pathlib import Path

from django.apps import AppConfig

from surveyplan.settings import *  # noqa: F403
from surveyplan.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.server.loopback_wifi.Interfaces"]


class Interfaces(AppConfig):
    name = "tests.server.loopback_wifi"
    path = str(Path(__file__).parent)

    def ready(self):
        from surveyplan.server import wifi

        wifi.local_addresses = lambda: [IPv4Address("127.0.0.1")]
