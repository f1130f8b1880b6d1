"""A study made by the published calls alone, so that any version of the server can be timed."""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from tests.services import Server, environment


class Study:
    """Its people are numbered from 0, with one of the `sites` each."""

    def __init__(self, server: Server, sites: Iterable[int], enumerators: int) -> None:
        command = [sys.executable, "-m", "surveyplan", "adduser", "timer", "--token"]
        variables = environment(**server.variables)
        printed = subprocess.check_output(command, cwd=server.cwd, env=variables)
        self._server, self._account = server, printed.decode().split()[-1]
        self.path = f"studies/{self.call('POST', 'studies/', json={'name': 'Timed'})['id']}"
        roster = "id,site\n" + "".join(f"{n},Site {site}\n" for n, site in enumerate(sites))
        self.call("POST", f"{self.path}/roster/", files={"file": ("roster.csv", roster)})
        self.tokens = [
            self.call("POST", f"{self.path}/enumerators/", json={"name": f"E{n}"})["token"]
            for n in range(enumerators)
        ]

    def call(self, method: str, path: str, token: str = "", **options: Any) -> Any:
        answer = self._server.call(method, f"/api/v1/{path}", token or self._account, **options)
        answer.raise_for_status()
        return answer.json()

    def assigned(self, token: str) -> Iterator[str]:
        path = "assignments/"
        while path:
            page = self.call("GET", path, token)
            yield from (entry["person"] for entry in page["results"])
            path = (page["next"] or "").partition("/api/v1/")[2]
