"""Serves a page that sends a phone's attitude, to whoever has its random token.

Browsers give the sensors only to a secure page, so it is HTTPS, with a certificate made for the occasion.
"""

import datetime
import ipaddress
import secrets
import socket
import socketserver
import ssl
import tempfile
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any

from viewer.formats.resources import ASSETS
from viewer.streams.links.base import WAIT_S, Link
from viewer.streams.links.network import LOOPBACK, explain_listening

_MOST_BODY_BYTES = 2**16
_MOST_CONNECTIONS = 16
_IDLE_S = 10.0


def own_addresses() -> list[str]:
    """Return those that a phone may reach, with a home or campus network's before a virtual machine's."""
    import ifaddr

    found = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips if isinstance(each.ip, str)]
    usable = [ip for ip in found if not ip.startswith(("127.", "169.254."))]
    return sorted(usable, key=lambda ip: (not ip.startswith(("192.168.", "10.")), ip.endswith(".1")))


def qr_code(url: str) -> list[list[bool]]:
    """Return its rows, true where dark, with no border."""
    import segno

    return [[bool(module) for module in row] for row in segno.make(url, micro=False).matrix]


def _tls_context(host: str) -> ssl.SSLContext:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "Gimbal Lab")])
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number(), now - day, now + 30 * day)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(host))]), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    with tempfile.TemporaryDirectory() as folder:  # Python loads them only from a file.
        path = Path(folder) / "page.pem"
        private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        path.write_bytes(private + certificate.public_bytes(pem))
        context.load_cert_chain(path)
    return context


class _Handler(BaseHTTPRequestHandler):
    server: "_Server"
    protocol_version = "HTTP/1.1"  # One connection serves many posts.
    disable_nagle_algorithm = True

    def _reply(self, status: int, page: bytes = b"") -> None:
        self.close_connection = self.close_connection or status >= 400
        self.send_response(status)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(page)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(page)

    def do_GET(self) -> None:
        if not self.server.link.admits(self.path):
            self._reply(404)
            return
        self.server.link.silence_advice = "The page is open on the phone. Tap Start there."
        self._reply(200, (ASSETS / "phone.html").read_bytes())

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not self.server.link.admits(self.path):
            self._reply(404)
        elif not (length.isdecimal() and len(length) < 9 and int(length) <= _MOST_BODY_BYTES):
            self._reply(413)
        else:
            if body := self.rfile.read(int(length)):
                self.server.link.put(body, self.client_address)
            self._reply(200)

    def log_message(self, format: str, *args: Any) -> None:
        """A request's line holds the token."""


class _Server(socketserver.ThreadingTCPServer):
    """Not http.server's own, which looks its name up on the network."""

    daemon_threads = True
    allow_reuse_address = not hasattr(socket, "SO_EXCLUSIVEADDRUSE")  # On Windows it would share a busy port.
    timeout = WAIT_S

    def __init__(self, address: tuple[str, int], link: "PhoneLink") -> None:
        self.link = link
        self._places = threading.Semaphore(_MOST_CONNECTIONS)
        super().__init__(address, _Handler)
        self._tls = _tls_context(self.socket.getsockname()[0])

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return self._places.acquire(blocking=False)

    def finish_request(self, request: Any, client_address: Any) -> None:
        """The handshake is here, in the connection's own thread. A browser drops the first, over the certificate."""
        try:
            request.settimeout(_IDLE_S)
            with suppress(OSError), self._tls.wrap_socket(request, server_side=True) as secure:
                _Handler(secure, client_address, self)
        finally:
            self._places.release()


class PhoneLink(Link):
    silence_advice = "Scan the QR code with a phone that is on the same network."
    frame = "phone"
    _path = ""

    def serve(self) -> None:
        self._path = f"/{secrets.token_urlsafe(16)}"
        is_any = self.address.host in ("", "0.0.0.0")
        host = next(iter(own_addresses()), LOOPBACK) if is_any else self.address.host
        with _Server((host, self.address.number), self) as server:
            self.page_url = f"https://{host}:{server.server_address[1]}{self._path}"
            self.connected()
            while not self._closed.is_set():
                server.handle_request()

    def admits(self, path: str) -> bool:
        return secrets.compare_digest(path.encode(), self._path.encode()) and not self._closed.is_set()

    def explain(self, error: OSError) -> str:
        return explain_listening(error)
