"""Django's settings. Whatever differs between installations comes from the environment."""

from surveyplan.settings.application import *  # noqa: F403
from surveyplan.settings.logs import *  # noqa: F403
from surveyplan.settings.rest import *  # noqa: F403
from surveyplan.settings.security import *  # noqa: F403
from surveyplan.settings.storage import *  # noqa: F403
