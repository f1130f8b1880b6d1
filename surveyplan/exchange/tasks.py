from surveyplan import jobs
from surveyplan.exchange import attempts

jobs.handler("import")(attempts.run)
