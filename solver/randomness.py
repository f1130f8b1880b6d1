"""Independent random streams from one seed."""

from hashlib import blake2b

from solver.checks import whole_number


def stream_key(seed: int, stream: str) -> int:
    """The 64-bit key of a named stream."""
    name = f"{whole_number(seed, 'The random seed', 0)}/{stream}"
    return int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), "little")
