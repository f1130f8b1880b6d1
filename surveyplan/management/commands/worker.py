from typing import Any

from surveyplan import commands
from surveyplan.jobs.worker import work
from surveyplan.server.logs import log_as_a_service


class Command(commands.Command):
    help = (
        "Run background jobs, one at a time. Start as many as you like, on any machine with "
        "the server's DATABASE_URL, CELERY_BROKER_URL and SURVEYPLAN_SECRET_KEY."
    )
    needs_database = True

    def run(self, **options: Any) -> dict[str, Any]:
        log_as_a_service()
        work()
        return {}

    def show(self, result: dict[str, Any]) -> None:
        self.note("Stopped.")
