import csv
import json

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from tests import needs


@pytest.fixture
def learn(capsys):
    def run(ties, outcomes, *flags):
        call_command("learn", str(ties), "--outcomes", str(outcomes), "--json", *flags)
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def pairs(tmp_path):
    """400 people who each name one other, half of whom are seeds, and 100 who name no one.

    Of those who name a seed 40% adopt, and of the rest 20%: p = 1 − 0.6 / 0.8.
    """
    ties, outcomes = tmp_path / "ties.csv", tmp_path / "outcomes.csv"
    ties.write_text("source,target\n" + "".join(f"a{at:03},b{at:03}\n" for at in range(400)))
    rows = [f"a{at:03},0,{int(at % 5 < (2 if at < 200 else 1))}\n" for at in range(400)]
    rows += [f"b{at:03},{int(at < 200)},\n" for at in range(400)]
    rows += [f"c{at:03},0,{int(at % 5 == 0)}\n" for at in range(100)]
    outcomes.write_text("id,seed,adopted\n" + "".join(rows))
    return ties, outcomes


def test_p_and_the_background_are_those_worked_out_by_hand(learn, pairs):
    found = learn(*pairs, "--directed", "--reverse")
    assert (found["p"], found["background"]) == pytest.approx((0.25, 0.2), abs=0.01)
    assert 0.1 < found["ci90"][0] < 0.25 < found["ci90"][1] < 0.4
    assert (found["finding"], found["outcomes"], found["exposed"]) == ("spread", 500, 200)
    assert "c000" in found["warnings"][-1]


def test_with_the_ties_the_wrong_way_round_it_says_that_it_cannot_tell(pairs, capsys):
    call_command("learn", str(pairs[0]), "--outcomes", str(pairs[1]), "--directed")
    assert "cannot tell" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,adopted\na000,1\n", "no column “seed”"),
        ("id,seed,adopted\nb000,1,\na000,0,often\n", "row 3, column “adopted”"),
        ("id,seed,adopted\nx,1,\ny,0,1\n", "Use the same ids in both"),
        ("id,seed,adopted\nb000,1,\nA001,0,1\n", "but “a001” is"),
        ("id,seed,adopted\nb000,0,\na000,0,1\n", "No one is marked as a seed"),
    ],
)
def test_bad_outcomes_get_a_plain_message(learn, pairs, text, words):
    pairs[1].write_text(text)
    with pytest.raises(CommandError, match=words):
        learn(*pairs)


def test_the_trial_in_china_shows_spread_and_its_shuffled_outcomes_do_not(learn, tmp_path):
    ties, outcomes = (needs.shared(f"surveys/china.{end}") for end in ("csv.gz", "outcomes.csv"))
    found = learn(ties, outcomes, "--directed", "--reverse")
    published = (0.10, 0.04, 0.15, 0.39)
    assert (found["p"], *found["ci90"], found["background"]) == pytest.approx(published, abs=0.02)
    rows, random = list(csv.reader(outcomes.read_text().splitlines())), np.random.default_rng(1)
    for site in sorted({row[1] for row in rows[1:]}):
        known = [row for row in rows if row[1] == site and row[3]]
        for row, adopted in zip(known, random.permutation([r[3] for r in known]), strict=True):
            row[3] = adopted
    (tmp_path / "shuffled.csv").write_text("\n".join(map(",".join, rows)))
    assert learn(ties, tmp_path / "shuffled.csv", "--directed", "--reverse")["ci90"][0] == 0
