"""Rows that cut off no plan, but bring the relaxation closer to the best one.

Under a limit of six places, the relaxation gives a child one single day and two and a half chains of two
days. Dividing the limit by a chain's length and rounding down (Chvátal and Gomory) rules that out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

Limit = tuple[Mapping[int, int], int]
"""Σ count × variable ≤ most, from the counts by variable."""


def rounded(limits: Sequence[Limit]) -> Iterator[Limit]:
    """The cuts that follow from the limits on children's places."""
    exclusive: dict[int, list[Mapping[int, int]]] = defaultdict(list)
    for counts, most in limits:
        if most == 1:
            for variable in counts:
                exclusive[variable].append(counts)
    for counts, most in limits:
        for length in set(counts.values()) - {1}:
            whole = {variable: count // length for variable, count in counts.items() if count >= length}
            room, rest = divmod(most, length)
            if sum(whole.values()) < room:
                continue
            # One bundle whose remainder is past the limit's takes the room of a whole chain more.
            odd = {variable for variable, count in counts.items() if count % length > rest}
            groups = {frozenset(odd & others.keys()) for variable in odd for others in exclusive[variable]}
            groups |= {frozenset([variable]) for variable in odd.difference(*groups)}
            for group in sorted(map(sorted, groups)) or [[]]:
                yield whole | {variable: counts[variable] // length + 1 for variable in group}, room
