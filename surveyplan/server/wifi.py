"""`serve --wifi`: two more ports, on this computer's address in the local network.

One speaks HTTPS, for the phone app. The other is plain, for the two who cannot use it: a phone
that has yet to install the certificate, and ODK Collect.
"""

import re
import socket
from collections.abc import Callable
from ipaddress import IPv4Address

import psutil
from django.conf import settings

from solver.errors import InputError
from surveyplan.server.certificates import PRIVATE, certificate_for, last_address
from surveyplan.server.web import Listener, listen

#: Added to --port, so that 8000 gives 8080 and 8443.
OFFSETS = {"http": 80, "https": 443}
#: Networks of containers, virtual machines and VPNs, which no phone is on.
VIRTUAL = re.compile(
    r"docker|br-|veth|virbr|vmnet|vmware|vbox|virtualbox|u?tun|tap|wg|zt|.*(vpn|tailscale)", re.I
)
WIRELESS = re.compile(r"wl|wi-?fi|en0", re.I)


def local_addresses() -> list[IPv4Address]:
    """Those that a phone might reach, Wi-Fi first. They are read with no traffic."""
    states = psutil.net_if_stats()
    found = [
        (not WIRELESS.match(name), address)
        for name, entries in psutil.net_if_addrs().items()
        if name in states and states[name].isup and not VIRTUAL.match(name)
        for address in (IPv4Address(e.address) for e in entries if e.family == socket.AF_INET)
        if _is_private(address) and not address.is_loopback
    ]
    return [address for _, address in sorted(found)]


def choose_address(asked: str, note: Callable[[str], None]) -> IPv4Address:
    """The one asked for, or else the one that phones know from last time, or else the likeliest."""
    last = last_address()
    if asked:
        try:
            chosen = IPv4Address(asked)
        except ValueError as error:
            raise InputError("--wifi takes an address such as 192.168.1.20, or none.") from error
        if not _is_private(chosen):
            raise InputError(f"{chosen} is not in a local network. For the internet, use a proxy.")
    elif found := local_addresses():
        chosen = last if last and last in found else found[0]
        if others := [str(address) for address in found if address != chosen]:
            note(f"If phones cannot reach {chosen}, try --wifi {' or --wifi '.join(others)}.")
    else:
        raise InputError(
            "This computer is on no local network. Join the phones' Wi-Fi, or one phone's hotspot."
        )
    if last and last != chosen:
        note(
            f"The address was {last} last time, and phones set up then still look for it. Give "
            "this computer that address again, or export each phone's outbox and enrol it anew."
        )
    return chosen


def open_to_phones(address: IPv4Address, port: int) -> list[Listener]:
    """Open both ports, and note in the settings where they are."""
    if port + max(OFFSETS.values()) > 65535:
        raise InputError("With --wifi, --port must be below 65093.")
    ports = {name: listen(str(address), port and port + more) for name, more in OFFSETS.items()}
    settings.WIFI_ORIGINS = {
        scheme: f"{scheme}://{address}:{opened.getsockname()[1]}"
        for scheme, opened in ports.items()
    }
    return [(ports["http"], None), (ports["https"], str(certificate_for(address)))]


def _is_private(address: IPv4Address) -> bool:
    return any(address in network for network in PRIVATE)
