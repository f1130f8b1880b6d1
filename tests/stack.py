"""Run pytest with room for all of Python's frames in one block of memory.

CPython keeps frames in blocks of 16 KB. It maps a new one whenever a call passes the end of the
last, and unmaps it on return. Where a block ends inside the ORM, that takes up to a third of a
test's time. A frame too large for a block gets one twice its size, which stays.
"""

import sys

import pytest


def _in_a_large_frame(function, **arguments):
    return function(**arguments)


_in_a_large_frame.__code__ = _in_a_large_frame.__code__.replace(co_stacksize=2**16)


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    others = config.pluginmanager.subset_hook_caller("pytest_cmdline_main", [sys.modules[__name__]])
    return _in_a_large_frame(others, config=config)
