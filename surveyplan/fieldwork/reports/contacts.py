"""Lists of contacts. A coin belongs to a position, so a list is changed without moving anyone."""

from collections.abc import Iterable

#: An id, "" for a place that leads nowhere, or None for someone counted but not identified.
Contacts = list[str | None]


def corrected(old: Contacts, new: Contacts) -> Contacts:
    """`new`, laid out so that everyone who is also in `old` keeps their position.

    A newcomer takes a place that was vacated, as when a namesake had been picked by mistake,
    or else goes at the end. A list with unidentified places is positional already.
    """
    if None in old or None in new:
        return [
            old[at] if entry is None and at < len(old) else entry for at, entry in enumerate(new)
        ]
    newcomers = iter([entry for entry in dict.fromkeys(new) if entry and entry not in old])
    kept = [entry if not entry or entry in new else next(newcomers, "") for entry in old]
    return [*kept, *newcomers]


def followed_up(old: Contacts, new: Contacts, asked: Iterable[int]) -> Contacts:
    """`old` with its gaps filled from `new`. A place `asked` in vain is not asked again."""
    filled = [new[at] if entry is None and at < len(new) else entry for at, entry in enumerate(old)]
    for at in asked:
        filled[at] = filled[at] or ""
    return filled
