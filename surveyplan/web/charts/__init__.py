"""Charts as inline SVG that needs no style attribute, and stays legible at phone width.

Each function returns markup that is safe to put in a template. matplotlib is imported only when
the first chart is drawn.
"""

from surveyplan.web.charts.bars import Bar, bar_chart
from surveyplan.web.charts.lines import Line, Mark, line_chart
from surveyplan.web.charts.networks import network_chart

__all__ = ["Bar", "Line", "Mark", "bar_chart", "line_chart", "network_chart"]
