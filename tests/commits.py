"""Run `on_commit` callbacks, and so jobs, when they would run outside a test.

An ordinary test is wrapped in a transaction that never commits, which would hold them for ever.
"""

import pytest
from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper


def run_due_callbacks(connection):
    blocks = connection.atomic_blocks
    while blocks and all(block._from_testcase for block in blocks) and connection.run_on_commit:
        _, callback, _ = connection.run_on_commit.pop(0)
        callback()


@pytest.fixture(autouse=True, scope="session")
def callbacks_run_on_commit():
    leave, on_commit = transaction.Atomic.__exit__, BaseDatabaseWrapper.on_commit

    def leave_and_run(self, *error):
        leave(self, *error)
        run_due_callbacks(transaction.get_connection(self.using))

    def add_and_run(self, *args, **kwargs):
        on_commit(self, *args, **kwargs)
        run_due_callbacks(self)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(transaction.Atomic, "__exit__", leave_and_run)
        patch.setattr(BaseDatabaseWrapper, "on_commit", add_and_run)
        yield
