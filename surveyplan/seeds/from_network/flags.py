"""The flags that `seeds` and `spread` share: the network, and how influence passes over it."""

from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from solver import Network
from solver.diffusion.catalogue import DEFAULT_MODEL, MODELS, Model, threshold_model
from solver.errors import InputError
from surveyplan.files import read_network, read_roster
from surveyplan.files.flags import file_options
from surveyplan.files.networks import stranger_message
from surveyplan.seeds.inputs import Reader, split_ids
from surveyplan.seeds.options import MODEL, Setting, add_flags

Flags = Mapping[str, Any]


WEIGHTS = Setting("weights", "file", "How much each person counts: columns id and weight")


THRESHOLDS = [
    Setting("threshold", "amount", "With --model threshold: contacts needed, on average (2)"),
    Setting("threshold_deviation", "amount", "How much that varies between people (0.5)"),
    Setting("steps", "count", "With --model threshold: steps of spread (4)"),
]


def add_network_flags(parser: ArgumentParser, *, required: bool = False) -> None:
    add = parser.add_argument
    add("file", nargs=None if required else "?", metavar="FILE", help="the network")
    add(
        "--p",
        help="the chance that a tie passes influence on: a number, wc (1 / in-degree), "
        "or a column's name",
    )
    add_flags(parser, [MODEL])
    add("--directed", action="store_true", help="a source influences a target, and not back")
    add("--roster", metavar="FILE", help="everyone, with or without ties, and their sites")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (0)")
    add("--threads", type=int, metavar="N", help="one for each core, by default")


def model_from(flags: Flags, default: str | None = None) -> Model:
    model = MODELS[flags["model"] or default or DEFAULT_MODEL]
    named = zip(
        ("mean", "deviation", "steps"), (flags.get(s.name) for s in THRESHOLDS), strict=True
    )
    given = {name: value for name, value in named if value is not None}
    if given and model.thresholds is None:
        raise InputError("--threshold, --threshold-deviation and --steps need --model threshold.")
    return threshold_model(**given) if given else model


def chance(flags: Flags) -> tuple[float | str | None, str | None]:
    """What the solver takes as p, and the column to read as the ties' weights."""
    text, model = flags["p"], model_from(flags)
    if not model.takes_p and text is not None:
        raise InputError(f"The model {model.name} counts contacts, and takes no --p.")
    if text is None and (flags.get("cascades") or not model.takes_p):
        return None, None
    if text is None:
        raise InputError("Say how likely a tie is to pass influence on, such as --p 0.1 or --p wc.")
    try:
        return float(text), None
    except ValueError:
        pass
    if text.rstrip("%").replace(",", "").replace(".", "").isdecimal():
        raise InputError(f"Write p as a number from 0 to 1 with a point, such as 0.05, not {text}.")
    return ("wc", None) if text.lower() == "wc" else ("weights", text)


@dataclass(frozen=True)
class Loaded:
    """What the flags name. There is no network if they name neither ties nor a roster."""

    network: Network | None
    p: float | str | None
    sites: dict[str, str] | None
    reader: Reader
    flags: Flags

    def people(self, name: str) -> list[str] | None:
        """The ids given by a list's two flags, or None if neither flag was."""
        typed, file = self.flags[name], self.flags[f"{name}_file"]
        if typed is None and file is None:
            return None
        return split_ids("\n".join(typed or ())) + (self.reader.people(file) if file else [])

    def weights(self) -> dict[str, float] | None:
        file = self.flags["weights"]
        return self.reader.amounts(file, "weight") if file else None

    def warn(self, note: Callable[[str], None]) -> None:
        for warning in self.reader.warnings:
            note(f"Warning: {warning}")


def load(flags: Flags) -> Loaded:
    p, column = chance(flags)
    reader = Reader(encoding=flags["encoding"], keep_ids=flags["keep_ids"])
    network, sites = None, None
    if flags["file"] is not None:
        directed = flags["directed"] or None
        found = read_network(flags["file"], directed=directed, weight=column, **file_options(flags))
        network = found.network
        reader.warnings += found.warnings
    if flags["roster"]:
        roster = read_roster(flags["roster"], encoding=reader.encoding, keep_ids=reader.keep_ids)
        reader.warnings += roster.warnings
        reader.where = "the roster"
        sites = {person.id: person.site for person in roster.people if person.site}
        network = _with_everyone(network, [person.id for person in roster.people], flags["file"])
    if network is not None:
        reader.known = set(network.labels)
    return Loaded(network, p, sites, reader, flags)


def _with_everyone(network: Network | None, ids: list[str], name: str) -> Network:
    if network is None:
        return Network.from_indices(ids, [], [])
    listed, tied = set(ids), set(network.labels)
    if strangers := [label for label in network.labels if label not in listed]:
        raise InputError(stranger_message(name, strangers[0], len(strangers), ids, "the roster"))
    return Network.from_indices(
        [*network.labels, *(id_ for id_ in ids if id_ not in tied)],
        *network.ties(),
        directed=network.directed,
        weights=network.tie_weights(),
    )
