import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.field import IDS, village

ASKED = ["--k", "2", "--interviews", "10", "--repeats", "2"]


@pytest.fixture
def ties(tmp_path):
    rows = "".join(f"{IDS[a]},{IDS[b]},0.2\n" for a, b in zip(*village().ties(), strict=True))
    (tmp_path / "ties.csv").write_text(f"source,target,chance\n{rows}")
    return str(tmp_path / "ties.csv")


@pytest.fixture
def roster(tmp_path):
    (tmp_path / "roster.csv").write_text(
        "id,site\n" + "".join(f"{i:03},{i % 2}\n" for i in range(60))
    )
    return str(tmp_path / "roster.csv")


def rehearse(*arguments):
    out = io.StringIO()
    call_command("rehearse", *ASKED, *arguments, stdout=out, stderr=io.StringIO())
    return out.getvalue()


@pytest.mark.parametrize(
    "flags",
    [
        ["--p", "0.2"],
        ["--p", "wc", "--model", "lt", "--directed"],
        ["--p", "chance"],
        ["--model", "threshold"],
        ["--p", "0.2", "--answers", "given", "--way", "offline"],
        ["--p", "0.2", "--at-hand", "2"],
    ],
)
def test_the_json_has_each_surveys_people_and_seeds_as_ids(ties, flags):
    result = json.loads(rehearse(ties, *flags, "--json"))
    assert len(set(result["full_information"]) & set(IDS)) == 2
    assert len(result["runs"]) == 2
    for run in result["runs"]:
        assert 0 < len(run["interviewed"]) == len(set(run["interviewed"]) & set(IDS)) <= 10
        assert set(run["seeds"]) == {
            "recommended",
            "seed",
            "random",
            "one_hop",
            "most_named",
            "change",
        }
        assert all(len(set(seeds) & set(IDS)) == 2 for seeds in run["seeds"].values())


def test_the_seed_settles_the_answer_whatever_the_threads(ties):
    def run(seed, threads):
        return rehearse(ties, "--p", "0.2", "--json", "--seed", seed, "--threads", threads)

    assert run("1", "1") == run("1", "2") != run("2", "2")


def test_a_roster_and_a_number_of_contacts_are_enough_and_it_says_the_network_is_made_up(roster):
    costs = ["--cost-interview", "50", "--value-adopter", "1"]
    shown = rehearse("--roster", roster, "--contacts", "5", "--p", "0.1", "--p-high", "0.2", *costs)
    words = " ".join(shown.split())
    assert "synthetic network" in words and "wrong by a factor of two" in words
    assert "p′ 0.2" in words
    assert "The best choice is no survey" in words


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--p", "0.1", "--contacts", "5"], "either a network FILE"),
        ([], "--p 0.1"),
        (["--p", "0.1", "--population", "99"], "goes with a --roster"),
        (["--p", "1.5"], "at most 1"),
        (["--p", "0.1", "--k", "31"], "from 1 to 30"),
        (["--p", "0.1", "--repeats", "0"], "repeats"),
    ],
)
def test_bad_input_gets_one_plain_message(ties, flags, words):
    with pytest.raises(CommandError, match=words):
        rehearse(ties, *flags)
