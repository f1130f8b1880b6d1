"""Where people live, as the roster's columns give it, and how far apart two places are."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from surveyplan.files.columns import fold

EARTH_RADIUS = 6_371_009

# Headings, folded. ODK, KoBo and SurveyCTO put the question's name before "latitude".
_LATITUDE = re.compile(r"(gps|home|hh)?lat|.*latitude?")
_LONGITUDE = re.compile(r"(gps|home|hh)?(lon|long|lng)|.*longitude?")
_BOTH = re.compile(
    r"gps|geopoint|(gps)?(coordinates|coordonnees|coordenadas)|gpslocation|latlo?ng?"
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<sign>[-−+NSEW]?)\s*({_NUMBER})\s*(?:°\s*(?:({_NUMBER})\s*['′]\s*"
    rf"(?:({_NUMBER})\s*(?:[\"″]|''))?)?)?\s*(?P<side>[NSEW]?)"
)


class Place(NamedTuple):
    latitude: float
    longitude: float


def place_at(latitude: Any, longitude: Any) -> Place | None:
    """None for anything that is not a place, and for 0, 0, which devices write for no fix."""
    north, east = _degrees(latitude), _degrees(longitude)
    if north is None or east is None or abs(north) > 90 or abs(east) > 180:
        return None
    return Place(north, east) if north or east else None


def home_of(attributes: Mapping[str, str]) -> Place | None:
    """The home that a person's columns give: a latitude and a longitude, or one with both."""
    latitudes, longitudes, both = _by_role(tuple(attributes))
    for latitude, longitude in zip(latitudes, longitudes, strict=False):
        if home := place_at(attributes[latitude], attributes[longitude]):
            return home
    for column in both:
        # "0.35, 32.6", "0,35; 32,6", or ODK's "0.35 32.6 1200 5" with altitude and accuracy.
        parts = re.split(r"\s*;\s*|,?\s+(?![NSEW]\b)", attributes[column].strip())
        parts = parts if len(parts) > 1 or parts[0].count(".") != 2 else parts[0].split(",")
        if len(parts) > 1 and (home := place_at(*parts[:2])):
            return home
    return None


def coordinate_columns(columns: Iterable[str]) -> set[str]:
    """Those of `columns` whose heading says that they hold a latitude or a longitude, or both."""
    return {column for role in _by_role(tuple(columns)) for column in role}


def offset(origin: Place, place: Place) -> tuple[float, float]:
    """Metres east and north of `origin`. Distance and bearing from there are true."""
    a, b = math.radians(origin.latitude), math.radians(place.latitude)
    across = math.radians(place.longitude - origin.longitude)
    east = math.sin(across) * math.cos(b)
    north = math.cos(a) * math.sin(b) - math.sin(a) * math.cos(b) * math.cos(across)
    ahead = math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(across)
    metres = EARTH_RADIUS * math.atan2(math.hypot(east, north), ahead)
    bearing = math.atan2(east, north)
    return metres * math.sin(bearing), metres * math.cos(bearing)


def metres_between(one: Place, other: Place) -> float:
    """Metres along the ground."""
    return math.hypot(*offset(one, other))


@lru_cache(maxsize=256)
def _by_role(columns: tuple[str, ...]) -> list[list[str]]:
    patterns = (_LATITUDE, _LONGITUDE, _BOTH)
    return [sorted(c for c in columns if pattern.fullmatch(fold(c))) for pattern in patterns]


def _degrees(value: Any) -> float | None:
    """From a number, or from text such as "-0,35", "0.35 S" or 0°21′00″S."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) <= 360 else None
    found = _ANGLE.fullmatch(value.strip().upper()) if isinstance(value, str) else None
    if found is None:
        return None
    parts = [float(part.replace(",", ".")) for part in found.group(2, 3, 4) if part]
    size = sum(part / 60**at for at, part in enumerate(parts))
    return -size if set(found["sign"] + found["side"]) & set("-−SW") else size
