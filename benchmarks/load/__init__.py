"""A national study under load, on loopback: `python -m benchmarks.load`."""
