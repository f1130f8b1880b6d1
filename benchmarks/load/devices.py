"""Simulated phones. They speak bare HTTP, to leave the two cores to the server."""

import asyncio
import json
import select
import socket
import time
import uuid
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

DEVICES = 50
CONTACTS = 8

Outbox = list[dict[str, Any]]


def contacts_of(people: int) -> NDArray[np.int64]:
    """Person n lives in site n mod `DEVICES`, and names others there at random."""
    neighbours = np.random.default_rng(1).integers(people // DEVICES, size=(people, CONTACTS))
    return neighbours * DEVICES + (np.arange(people) % DEVICES)[:, None]


def report_on(person: str, contacts: NDArray[np.int64]) -> dict[str, Any]:
    return {
        "uuid": str(uuid.uuid4()),
        "person": person,
        "outcome": "complete",
        "neighbours": list(dict.fromkeys(map(str, contacts[int(person)]))),
        "seconds": 300,
    }


@dataclass
class Tally:
    seconds: float = 0
    uploads: list[float] = field(default_factory=list)
    fetches: list[float] = field(default_factory=list)
    acknowledged: list[str] = field(default_factory=list)
    errors: int = 0


class Device:
    def __init__(self, port: int, token: str) -> None:
        self.port, self.token = port, token
        self.socket: socket.socket | None = None

    async def call(self, method: str, path: str, body: Any = None) -> Any:
        """The answer's JSON, or None for any status but 200."""
        content = json.dumps(body).encode() if body else b""
        request = (
            f"{method} /api/v1/{path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Authorization: Bearer {self.token}\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(content)}\r\n\r\n"
        )
        connection, received = self._connection(), b""
        await asyncio.get_running_loop().sock_sendall(connection, request.encode() + content)
        while b"\r\n\r\n" not in received:
            received += await _more(connection)
        head, _, answer = received.partition(b"\r\n\r\n")
        status, *lines = head.decode().lower().splitlines()
        headers = dict(line.split(": ", 1) for line in lines)
        while len(answer) < int(headers["content-length"]):
            answer += await _more(connection)
        if headers.get("connection") == "close":
            self.close()
        return json.loads(answer) if status.split()[1] == "200" else None

    def _connection(self) -> socket.socket:
        # Between calls, all that a server can have sent is that it has closed.
        if self.socket is None or select.select([self.socket], [], [], 0)[0]:
            self.close()
            self.socket = socket.socket()
            # On loopback this does not wait.
            self.socket.connect(("127.0.0.1", self.port))
            self.socket.setblocking(False)
        return self.socket

    def close(self) -> None:
        if self.socket:
            self.socket.close()
        self.socket = None


async def _more(connection: socket.socket) -> bytes:
    if received := await asyncio.get_running_loop().sock_recv(connection, 1 << 16):
        return received
    raise ConnectionError("The server closed the connection before it had answered.")


def upload(
    port: int,
    outboxes: dict[str, Outbox],
    seconds: float,
    *,
    rate: float | None = None,
    fetch_every: int = 0,
    reconnect: bool = False,
) -> Tally:
    """Each token's device sends one report a request, until the time or its outbox runs out.

    With no `rate` each sends as fast as it is answered. With one, they keep to a timetable, and
    a wait counts from when the upload was due, so a stalled server cannot hide its backlog.
    """
    tally = Tally()

    async def work(place: int, token: str, began: float) -> None:
        device = Device(port, token)
        for count, report in enumerate(outboxes[token]):
            due = began + (count * len(outboxes) + place) / rate if rate else time.perf_counter()
            if due > began + seconds:
                break
            if rate:
                await asyncio.sleep(due - time.perf_counter())
            answer = await device.call("POST", "reports/", {"reports": [report]})
            tally.uploads.append(time.perf_counter() - due)
            if answer and answer["results"][0]["status"] == "accepted":
                tally.acknowledged.append(report["uuid"])
            else:
                tally.errors += 1
            if reconnect:
                device.close()
            if fetch_every and (count + place) % fetch_every == 0:
                asked = time.perf_counter()
                tally.errors += await device.call("GET", "assignments/") is None
                tally.fetches.append(time.perf_counter() - asked)
        device.close()

    async def run() -> None:
        began = time.perf_counter()
        async with asyncio.timeout(seconds + 120):
            await asyncio.gather(*(work(*device, began) for device in enumerate(outboxes)))
        tally.seconds = time.perf_counter() - began

    asyncio.run(run())
    return tally
