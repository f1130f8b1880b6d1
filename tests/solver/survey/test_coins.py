import numpy as np
import pytest

from solver import InputError
from solver.survey import Design, draw_order, person_keys, traced_positions
from tests.solver.survey import twin

IDS = [f"p{i}" for i in range(60)]
# Plans in the field depend on these: seed, id, key, lot, u(0, 0) and u(4, 11). Never change them.
VECTORS = [
    (0, "1", 0xA6F7F36DB90E717C, 0x0817280CFAE1F51C, 0.22629236894253346, 0.4369132175646473),
    (42, "007", 0x4C77B061AFF3D35D, 0x71DC44D03EE4A78C, 0.4757122184447291, 0.9997125369585795),
    (
        2**63 - 1,
        "Ngozi Ọ̀ṣun",
        0x1711FA3D4A622F6D,
        0x2ED00FEBAA233D6E,
        0.8902390483305235,
        0.24078000696723167,
    ),
]


@pytest.mark.parametrize(("seed", "person", "key", "lot", "first", "later"), VECTORS)
def test_the_coin_format_is_pinned(seed, person, key, lot, first, later):
    assert person_keys(seed, [person]).tolist() == [key]
    assert twin.keyed(seed, person, b"draw/1") == lot
    assert (twin.coin(seed, person, 0, 0), twin.coin(seed, person, 4, 11)) == (first, later)
    assert traced_positions(key, Design(1, first), 1) == []
    assert traced_positions(key, Design(1, np.nextafter(first, 1)), 1) == [0]


def test_positions_and_the_draw_follow_the_written_format():
    for person, key in zip(IDS, person_keys(7, IDS), strict=True):
        expected = [i for i in range(30) if any(twin.coin(7, person, t, i) < 0.1 for t in range(5))]
        assert traced_positions(key, Design(5, 0.1), 30) == expected
    drawn = [IDS[i] for i in draw_order(7, IDS)]
    assert drawn == sorted(IDS, key=lambda person: twin.keyed(7, person, b"draw/1"))


def test_a_stratified_draw_follows_the_written_format():
    sites, places = [i % 7 // 3 for i in range(60)], {}
    for site in set(sites):
        lots = sorted((twin.keyed(7, IDS[i], b"draw/1"), i) for i in range(60) if sites[i] == site)
        for rank, (lot, person) in enumerate(lots):
            places[person] = ((rank + lots[0][0] % 65536 / 65536) / len(lots), lot)
    assert draw_order(7, IDS, sites).tolist() == sorted(places, key=places.get)


def test_a_top_up_only_adds_positions():
    key = person_keys(1, ["a"])[0]
    before = set(traced_positions(key, Design(2, 0.1), 200))
    assert before < set(traced_positions(key, Design(2, 0.2), 200))
    assert before < set(traced_positions(key, Design(4, 0.1), 200))


def test_people_added_to_the_roster_move_nobody():
    longer = ["new", *IDS, "newer"]
    assert (person_keys(3, longer)[1:-1] == person_keys(3, IDS)).all()
    assert [i - 1 for i in draw_order(3, longer) if 1 <= i <= 60] == draw_order(3, IDS).tolist()


def test_a_stratified_sample_is_proportional_and_fair_to_small_sites():
    sites = np.array(["big"] * 45 + ["small"] * 13 + ["tiny"] * 2)
    samples = np.array([draw_order(seed, IDS, sites)[:12] for seed in range(1000)])
    assert set((samples < 45).sum(1)) <= {8, 9, 10}
    assert np.bincount(samples.ravel()) / 1000 == pytest.approx([0.2] * 60, abs=0.045)


@pytest.mark.parametrize("seed", [-1, 2**63, 1.5])
def test_a_seed_out_of_range_is_refused(seed):
    with pytest.raises(InputError, match="seed"):
        person_keys(seed, IDS)
