"""What the HTTP server does around Django."""

import json
import socket
import threading
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest

from surveyplan.server.web import WebServer, listen


def echo(environ, start_response):
    seen = {name: value for name, value in environ.items() if isinstance(value, str)}
    if environ["PATH_INFO"] == "/read":
        seen["body"] = environ["wsgi.input"].read().decode()
    body = json.dumps(seen).encode()
    start_response("200 OK", [("Content-Length", str(len(body)))])
    return [body]


@pytest.fixture
def address():
    server = WebServer(echo, listen("127.0.0.1", 0), None, threads=2)
    server.prepare()
    threading.Thread(target=server.serve, daemon=True).start()
    yield server.bind_addr
    server.stop()


@pytest.fixture
def ask(address):
    def ask(path, body=None, **headers):
        connection.request("POST", path, body, headers)
        return json.load(connection.getresponse())

    with closing(HTTPConnection(*address, timeout=20)) as connection:
        yield ask


def test_idle_connections_take_no_thread(address, ask):
    with ExitStack() as idle:
        for _ in range(5):
            idle.enter_context(socket.create_connection(address))
        assert ask("/a%2Fb%252F?c=%2F")["PATH_INFO"] == "/a/b%2F"


def test_a_header_cannot_pass_for_the_proxys(ask):
    assert "HTTP_X_FORWARDED_FOR" not in ask("/", X_Forwarded_For="192.0.2.1")


def test_an_unread_body_does_not_spoil_the_next_request(ask):
    ask("/", b"x" * 300_000)
    assert ask("/read", iter([b"in ", b"chunks"]))["body"] == "in chunks"
    ask("/", iter([]))
    assert ask("/read", b"whole")["body"] == "whole"


def test_the_answer_to_head_has_no_body(address):
    with socket.create_connection(address, timeout=20) as client:
        client.sendall(b"HEAD / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n")
        head, _, body = client.makefile("rb").read().partition(b"\r\n\r\n")
    assert b"Content-Length" in head and body == b""


def test_pages_follow_the_readers_language_and_the_api_does_not(db, client):
    french = {"Accept-Language": "fr-SN, en;q=0.5"}
    assert client.get("/login/", headers=french)["Content-Language"] == "fr"
    assert "Authentication" in client.get("/api/v1/studies/", headers=french).json()["detail"]
    assert client.get("/login/", headers={"Accept-Language": "de"})["Content-Language"] == "en"


def test_requests_sent_together_are_each_answered(address):
    with socket.create_connection(address, timeout=20) as client:
        request = b"GET /%s HTTP/1.1\r\nHost: a\r\nConnection: %s\r\n\r\n"
        client.sendall(request % (b"one", b"keep-alive") + request % (b"two", b"close"))
        answers = client.makefile("rb").read()
    assert answers.index(b'"/one"') < answers.index(b'"/two"')
