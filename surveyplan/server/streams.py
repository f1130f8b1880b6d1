"""A connection's two directions. cheroot's own are in pure Python, and send headers separately."""

import io
import socket
from typing import Any


class _Incoming(io.RawIOBase):
    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._received = connection, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._connection.recv_into(buffer)
        self._received += count
        return count

    def tell(self) -> int:
        return self._received


class Reader(io.BufferedReader):
    def __init__(self, connection: socket.socket) -> None:
        super().__init__(_Incoming(connection))

    def has_data(self) -> bool:
        """Whether the start of the next request has been received already."""
        return self.tell() < self.raw.tell()


class Writer:
    """While `holding`, what is written waits to go out with the next write."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._held = connection, b""
        self.holding = False

    def write(self, data: bytes) -> None:
        if self.holding:
            self._held += data
            return
        left, self._held = memoryview(self._held + data), b""
        # Not `sendall`, whose timeout is for the whole, which a slow phone would not meet.
        while left:
            left = left[self._connection.send(left) :]
