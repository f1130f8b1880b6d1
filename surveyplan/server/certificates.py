"""A certificate for this computer's Wi-Fi address, from an authority of its own.

A browser keeps an app for offline use only over HTTPS, and no public authority vouches for a
private address. Phones install this one once. It may vouch for private addresses alone, so even
its stolen key could not pose as any site on the internet.
"""

from datetime import timedelta
from ipaddress import IPv4Address, IPv4Network
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from django.conf import settings
from django.utils import timezone

from surveyplan.server.backup import whole_or_not_at_all

PRIVATE = [IPv4Network(n) for n in ("192.168.0.0/16", "172.16.0.0/12", "10.0.0.0/8", "127.0.0.0/8")]
#: A phone's clock may be behind.
BACKDATED = timedelta(days=30)
#: With the backdating, within the 398 days that the strictest browsers accept.
SERVER_LIFE = timedelta(days=365)
AUTHORITY_LIFE = timedelta(days=3650)

Key = ec.EllipticCurvePrivateKey


def authority() -> tuple[x509.Certificate, Key]:
    """Made on first use, and again when it would run out before a server's certificate does."""
    path = settings.HOME / "wifi_authority.pem"
    if path.exists():
        certificate, key = _read(path)
        if certificate.not_valid_after_utc > timezone.now() + SERVER_LIFE:
            return certificate, key
    key = ec.generate_private_key(ec.SECP256R1())
    mark = x509.SubjectKeyIdentifier.from_public_key(key.public_key()).digest[:3].hex()
    name = _name(f"surveyplan on Wi-Fi {mark}")
    signs = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
    # A kind of name that is not listed would be free, so host names are kept to an unused ending.
    within = x509.NameConstraints([*map(x509.IPAddress, PRIVATE), x509.DNSName("invalid")], None)
    draft = (
        _draft(name, name, key, AUTHORITY_LIFE)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(signs, critical=True)
        .add_extension(within, critical=True)
    )
    return _read(_write(path, draft.sign(key, hashes.SHA256()), key))


def certificate_for(address: IPv4Address) -> Path:
    """A file with a new certificate and its key."""
    issuer, issuer_key = authority()
    key = ec.generate_private_key(ec.SECP256R1())
    issued_by = x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer_key.public_key())
    draft = (
        _draft(_name("surveyplan server"), issuer.subject, key, SERVER_LIFE)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(address)]), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(issued_by, critical=False)
    )
    return _write(settings.HOME / "wifi_server.pem", draft.sign(issuer_key, hashes.SHA256()), key)


def last_address() -> IPv4Address | None:
    path = settings.HOME / "wifi_server.pem"
    if not path.exists():
        return None
    names = _read(path)[0].extensions.get_extension_for_class(x509.SubjectAlternativeName)
    return IPv4Address(names.value[0].value)


def fingerprint() -> str:
    """As a phone shows it among a certificate's details."""
    return authority()[0].fingerprint(hashes.SHA256()).hex(" ").upper()


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _draft(name: x509.Name, by: x509.Name, key: Key, life: timedelta) -> x509.CertificateBuilder:
    now, public = timezone.now(), key.public_key()
    return x509.CertificateBuilder(
        by, name, public, x509.random_serial_number(), now - BACKDATED, now + life
    ).add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)


def _write(path: Path, certificate: x509.Certificate, key: Key) -> Path:
    pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    secret = key.private_bytes(pem, pkcs8, serialization.NoEncryption())
    with whole_or_not_at_all(path) as file:
        file.write(certificate.public_bytes(pem) + secret)
    return path


def _read(path: Path) -> tuple[x509.Certificate, Key]:
    text = path.read_bytes()
    key = serialization.load_pem_private_key(text, None)
    assert isinstance(key, Key)
    return x509.load_pem_x509_certificate(text), key
