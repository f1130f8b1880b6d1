import pytest

from surveyplan.studies.places import Place, home_of, metres_between, offset


@pytest.mark.parametrize(
    "columns",
    [
        {"latitude": "-1.5", "longitude": "32.25"},
        {"Lat": "-1,5", "LNG": "32,25"},
        {"_gps_latitude": "1.5 S", "_gps_longitude": "E32.25", "long hair": "1"},
        {"Latitud": "1°30′S", "Longitud": "32°15'00\"E"},
        {"GPS": "-1.5 32.25 1200 5"},
        {"coordinates": "-1.5,32.25"},
        {"coordinates": "1.5 S, 32.25 E"},
        {"Coordonnées": "−1,5; 32,25"},
    ],
)
def test_a_home_is_read_as_rosters_write_it(columns):
    assert home_of(columns) == (-1.5, 32.25)


@pytest.mark.parametrize(
    "columns",
    [
        {"latitude": "1.5"},
        {"latitude": "0", "longitude": "0"},
        {"latitude": "91", "longitude": "1"},
        {"latitude": "nan", "longitude": "1"},
        {"gps": "1,5"},
        {"location": "12 14"},
    ],
)
def test_what_is_not_a_place_is_no_home(columns):
    assert home_of(columns) is None


def test_a_degree_is_sixty_nautical_miles_and_half_that_along_the_sixtieth_parallel():
    assert offset(Place(10, 5), Place(9, 5)) == pytest.approx((0, -60 * 1853.25), abs=1)
    assert metres_between(Place(60, 179.5), Place(60, -179.5)) == pytest.approx(30 * 1853.25, abs=2)
