"""Reads the files that survey teams have and writes ones that they can open. No database."""

from surveyplan.files.networks import NetworkFile, read_network
from surveyplan.files.opening import read_table
from surveyplan.files.rosters import Roster, RosterRow, read_roster
from surveyplan.files.sources import Source
from surveyplan.files.tables import Table

__all__ = [
    "NetworkFile",
    "Roster",
    "RosterRow",
    "Source",
    "Table",
    "read_network",
    "read_roster",
    "read_table",
]
