"""`serve --wifi`. Interfaces are made up, and every socket is on loopback."""

import json
import socket
import ssl
from ipaddress import IPv4Address
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
import requests
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError

from solver.errors import InputError
from surveyplan.server import certificates, wifi
from surveyplan.web.addresses import collect_url, is_local, phone_url
from tests.services import Server, same_database, spare_port

LAPTOP = {
    "lo": "127.0.0.1",
    "docker0": "172.17.0.1",
    "vEthernet (WSL)": "172.20.0.1",
    "Ethernet": "10.0.0.7",
    "Ethernet 2": "169.254.3.4",
    "Mobile": "203.0.113.5",
    "wlan1 (down)": "192.168.0.2",
    "Wi-Fi": "192.168.1.20",
}


@pytest.fixture
def interfaces(monkeypatch, settings, tmp_path):
    settings.HOME, known = tmp_path, dict(LAPTOP)

    def entries(address):
        kinds = ((socket.AF_INET6, "fe80::1"), (socket.AF_INET, address))
        return [SimpleNamespace(family=family, address=text) for family, text in kinds]

    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {n: entries(a) for n, a in known.items()})
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup="down" not in n) for n in known}
    )
    return known


def chosen(asked=""):
    notes = []
    return str(wifi.choose_address(asked, notes.append)), " ".join(notes)


def test_the_wifi_address_is_chosen_and_the_other_is_offered(interfaces):
    assert chosen() == ("192.168.1.20", "If phones cannot reach 192.168.1.20, try --wifi 10.0.0.7.")
    del interfaces["Wi-Fi"], interfaces["Ethernet"]
    with pytest.raises(InputError, match="no local network"):
        chosen()


def test_the_address_that_phones_know_is_kept_and_its_loss_is_told(interfaces):
    certificates.certificate_for(IPv4Address("10.0.0.7"))
    assert chosen()[0] == "10.0.0.7"
    del interfaces["Ethernet"]
    assert "was 10.0.0.7 last time" in chosen()[1]


@pytest.mark.parametrize("asked", ["203.0.113.5", "0.0.0.0", "laptop"])
def test_only_a_local_address_is_accepted(interfaces, asked):
    with pytest.raises(InputError):
        chosen(asked)


def test_the_authority_outlasts_an_address_and_holds_only_for_local_ones(interfaces):
    trusted = Store([certificates.authority()[0]])

    def verify(text):
        address = IPv4Address(text)
        leaf = x509.load_pem_x509_certificate(certificates.certificate_for(address).read_bytes())
        PolicyBuilder().store(trusted).build_server_verifier(x509.IPAddress(address)).verify(
            leaf, []
        )

    verify("192.168.1.20")
    verify("10.0.0.7")
    with pytest.raises(VerificationError, match="constraint"):
        verify("203.0.113.5")


def test_codes_lead_phones_to_the_wifi_only_with_the_flag(db, client, rf, settings):
    request = rf.get("/", headers={"Host": "localhost:8000"})
    assert is_local(phone_url(request, "/phone/"))
    assert [client.get(url).status_code for url in ("/wifi/", "/wifi/certificate.crt")] == [404] * 2
    settings.WIFI_ORIGINS = {"http": "http://10.0.0.7:8080", "https": "https://10.0.0.7:8443"}
    assert phone_url(request, "/phone/") == "https://10.0.0.7:8443/phone/"
    assert collect_url(request, "/openrosa/t") == "http://10.0.0.7:8080/openrosa/t"


@pytest.mark.django_db(transaction=True)
def test_a_phone_installs_the_certificate_and_uploads_and_collect_comes_in_plain(field, tmp_path):
    variables = {**same_database(), "DJANGO_SETTINGS_MODULE": "tests.server.loopback_wifi"}
    server = Server("--wifi", "--web", 1, "--workers", 0, "--json", **variables)
    server.port = spare_port(*wifi.OFFSETS.values())
    with server, requests.Session() as phone:
        phone.trust_env = False
        told = next(line for line in server.log.read_text().splitlines() if '"wifi"' in line)
        plain, secure = json.loads(told)["wifi"].values()
        assert "Download" in phone.get(f"{plain}/login/").text
        with pytest.raises(requests.exceptions.SSLError):
            phone.get(f"{secure}/phone/")

        installed = tmp_path / "authority.pem"
        downloaded = phone.get(f"{plain}/wifi/certificate.crt").content
        installed.write_text(ssl.DER_cert_to_PEM_cert(downloaded))
        phone.verify = str(installed)
        # One that stops in mid-handshake holds up nobody.
        with socket.create_connection(("127.0.0.1", urlsplit(secure).port)) as stalled:
            stalled.sendall(b"\x16\x03")
            sent = phone.post(
                f"{secure}/api/v1/reports/",
                json={"reports": [field.report(field.assignments()[0])]},
                headers={"Authorization": f"Bearer {field.token}"},
                timeout=30,
            )
        assert sent.json()["results"][0]["status"] == "accepted"
        assert "Secure" in phone.get(f"{secure}/login/").headers["Set-Cookie"]
        assert f"{plain}/openrosa/" in phone.get(f"{plain}/openrosa/{field.token}/formList").text
