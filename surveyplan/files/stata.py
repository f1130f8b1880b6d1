"""A table as a Stata file with labels, written by pandas."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence

import pandas as pd
from pandas.errors import InvalidColumnName

from surveyplan.files.evidence import words_of

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d*[1-9]|\.0)?")
#: These stay text even where all are numbers, so that any two of our files can be merged on them.
_IDS = {"id", "uuid", "source", "target", "contact", "site", "household", "pseudonym", "phone"}
_YES_OR_NO = {"no": 0, "yes": 1}
_NAME, _LABEL = 32, 80


def write_stata(header: Sequence[str], rows: list[list[str]], title: str) -> bytes:
    """For Stata 14 or later. A heading may have the `label` and `values` of a `Heading`."""
    columns: dict[str, pd.Series] = {}
    labels, value_labels = {}, {}
    for position, heading in enumerate(header):
        name = _name(heading, columns)
        cells = [row[position] for row in rows]
        found, meanings = set(cells) - {""}, getattr(heading, "values", {})
        labels[name] = str(getattr(heading, "label", "") or heading)[:_LABEL]
        is_id = heading in ("heard_from", "replaces") or not _IDS.isdisjoint(words_of(heading))
        if meanings or (found and found <= _YES_OR_NO.keys() and not is_id):
            codes = _codes([*meanings, *sorted(found - meanings.keys())])
            columns[name] = pd.Series([codes.get(cell) for cell in cells], dtype="Int32")
            value_labels[name] = {code: str(meanings.get(x, x))[:120] for x, code in codes.items()}
        elif found and not is_id and all(map(_NUMBER.fullmatch, found)):
            columns[name] = pd.Series([float(cell or "nan") for cell in cells], dtype="float64")
        else:
            columns[name] = pd.Series(cells, dtype=object)
    out = io.BytesIO()
    with warnings.catch_warnings():
        # pandas renames a word that Stata reserves, and keeps its labels with it.
        warnings.simplefilter("ignore", InvalidColumnName)
        pd.DataFrame(columns).to_stata(
            out,
            write_index=False,
            version=118,
            data_label=title[:_LABEL],
            variable_labels=labels,
            value_labels=value_labels,
        )
    return out.getvalue()


def _name(heading: str, taken: Mapping[str, object]) -> str:
    stem = re.sub(r"\W+", "_", heading, flags=re.ASCII).strip("_") or "column"
    stem = f"v{stem}" if stem[0].isdecimal() else stem
    name, copy = stem[:_NAME], 1
    while name in taken:
        copy += 1
        name = f"{stem[: _NAME - 1 - len(str(copy))]}_{copy}"
    return name


def _codes(texts: list[str]) -> dict[str, int]:
    """Choices that are numbers keep them, no and yes are 0 and 1, and others count from 1."""
    if set(texts) <= _YES_OR_NO.keys():
        return _YES_OR_NO
    if all(re.fullmatch(r"0|-?[1-9]\d{0,8}", text) for text in texts):
        return {text: int(text) for text in texts}
    return {text: code for code, text in enumerate(texts, 1)}
