"""Answering HTTP and HTTPS, on cheroot, which runs on Linux, macOS and Windows alike."""

import errno
import gc
import logging
import socket
import ssl
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote

from cheroot import server as http
from cheroot import wsgi
from cheroot.errors import FatalSSLAlert
from cheroot.ssl.builtin import BuiltinSSLAdapter
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from solver.errors import InputError
from surveyplan.server.streams import Reader, Writer

log = logging.getLogger("surveyplan.operations.server")

#: Over all web processes. Each has a database connection, and uploads on them share commits.
THREADS = 32
GRACE_SECONDS = 10

#: An open port, and the file with its certificate and key if it speaks TLS.
Listener = tuple[socket.socket, str | None]


def listen(host: str, port: int) -> socket.socket:
    """Open the port before anything is started, so that a failure is one plain message."""
    if not 0 <= port <= 65535:
        raise InputError("--port must be between 0 and 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reasons: dict[int | None, str] = {
            errno.EADDRINUSE: f"Port {port} is already in use. Choose another with --port.",
            errno.EACCES: f"You may not open port {port}. Choose one above 1023 with --port.",
        }
        raise InputError(
            reasons.get(error.errno, f"{host} is not an address of this machine.")
        ) from error


def as_url_host(address: str) -> str:
    return f"[{address}]" if ":" in address else address


@contextmanager
def answering(listeners: Sequence[Listener], processes: int) -> Iterator[None]:
    """Serve from threads while the block runs, then let the requests under way finish."""
    site = get_wsgi_application()
    get_resolver().check()
    # What is loaded by now stays for good, so collections need not walk it again and again.
    gc.freeze()
    threads = max(THREADS // (processes * len(listeners)), 4)
    servers = [WebServer(site, *listener, threads) for listener in listeners]
    for server in servers:
        server.prepare()
        # Other processes wait on the same port, and may take a connection first.
        server.socket.setblocking(False)
        threading.Thread(target=server.serve, daemon=True).start()
    try:
        yield
    finally:
        for server in servers:
            server.stop()


class WebServer(wsgi.Server):
    max_request_header_size = 64 * 1024
    keep_alive_conn_limit = 200

    def __init__(
        self, site: Any, port: socket.socket, certificate: str | None, threads: int
    ) -> None:
        super().__init__(
            port.getsockname()[:2],
            site,
            numthreads=threads,
            server_name="surveyplan",
            request_queue_size=2048,
            timeout=60,
            shutdown_timeout=GRACE_SECONDS,
        )
        self.port = port
        self.gateway, self.ConnectionClass = Gateway, Connection
        self.ssl_adapter = Tls(certificate, certificate) if certificate else None

    def bind(self, *_: Any) -> None:
        self.socket = self.port
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def process_conn(self, conn: Any) -> None:
        """A browser opens connections that it may never use. They get no thread until they do."""
        if conn.last_used is None:
            self.put_conn(conn)
        elif conn.is_over():
            conn.close()
        else:
            super().process_conn(conn)

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        """Without the message, which may quote a path."""
        log.log(level, "connection failed", exc_info=traceback)


class Headers(http.HeaderReader):
    """Or a client's X_Forwarded_For could pass for the proxy's X-Forwarded-For."""

    def _allow_header(self, key_name: bytes) -> bool:
        return b"_" not in key_name


class Request(http.HTTPRequest):
    header_reader = Headers()


class Connection(http.HTTPConnection):
    RequestHandlerClass = Request

    def __init__(self, server: Any, sock: socket.socket, _makefile: Any) -> None:
        self.server, self.socket = server, sock
        self.rfile, self.wfile = Reader(sock), Writer(sock)

    def is_over(self) -> bool:
        """Whether a connection that is ready to be read has only been closed by the client."""
        if self.rfile.has_data() or isinstance(self.socket, ssl.SSLSocket):
            return False
        try:
            return not self.socket.recv(1, socket.MSG_PEEK)
        except OSError:
            return True

    def communicate(self) -> bool:
        if isinstance(self.socket, ssl.SSLSocket) and not self.socket.version():
            try:
                self.socket.do_handshake()
            except OSError:
                # As from a phone that does not trust the certificate yet.
                return False
        return bool(super().communicate())


class Tls(BuiltinSSLAdapter):
    """Leaves the handshake to the connection's thread, so that a slow phone holds up no other."""

    def wrap(self, sock: socket.socket) -> tuple[ssl.SSLSocket, dict[str, str]]:
        try:
            wrapped = self.context.wrap_socket(
                sock, server_side=True, do_handshake_on_connect=False
            )
        except OSError as error:
            raise FatalSSLAlert from error
        return wrapped, {"wsgi.url_scheme": "https"}


class Gateway(wsgi.Gateway_10):
    def get_environ(self) -> Any:
        # Under --host 0.0.0.0, only a connection tells which of our addresses phones use.
        address = as_url_host(self.req.conn.socket.getsockname()[0])
        if address not in settings.ALLOWED_HOSTS:
            settings.ALLOWED_HOSTS.append(address)
        environ = dict(super().get_environ())
        # cheroot alone among WSGI servers leaves %2F as it is.
        path = environ["REQUEST_URI"].partition("?")[0]
        return environ | {"PATH_INFO": unquote(path, "latin-1")} if "%" in path else environ

    def start_response(self, status: str, headers: Any, exc_info: Any = None) -> Any:
        """cheroot would read what is left of a refused upload into memory, all at once."""
        body = self.req.rfile
        if self.req.chunked_read:
            self.req.close_connection |= not body.closed
        elif not status.startswith("413"):
            while body.read(1 << 16):
                pass
        return super().start_response(status, headers, exc_info)

    def write(self, chunk: bytes) -> None:
        """Django leaves it to the server to drop the body of an answer to HEAD."""
        if self.req.method == b"HEAD":
            return
        if self.started_response and len(chunk) == self.remaining_bytes_out:
            self.req.conn.wfile.holding = True
            self.req.ensure_headers_sent()
            self.req.conn.wfile.holding = False
        super().write(chunk)
