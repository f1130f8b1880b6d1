"""Work that takes longer than a request may: started here, run by a worker.

A handler lives in its area's `tasks.py`. It may run again after a worker dies, so it should
write its results last, in one transaction.
"""

from surveyplan.jobs.handlers import handler
from surveyplan.jobs.mapping import mapper
from surveyplan.jobs.running import cancel, run_now, start

__all__ = ["cancel", "handler", "mapper", "run_now", "start"]
