"""The ways into a run of each article: the article that the loom held, and the kind of setup from it."""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import FULL_SETUP, Array, Ints, Mill, record

PORT = record("before kind")


class Ports(NamedTuple):
    """Those of article a are `ports[first[a] : first[a + 1]]`, with equal kinds side by side."""

    first: Ints
    ports: Annotated[Array, PORT, 1]


def through_hub(mill: Mill) -> Array:
    """The articles that any loom may reach from the hub by the default setup, since its true setup is no worse."""
    setups, full = mill.setups, mill.setups[FULL_SETUP]
    is_no_worse = (setups["penalty"] <= full["penalty"]) & (mill.losses <= mill.losses[:, :1]).all(axis=0)
    is_no_worse &= (setups["crew_ticks"] < full["crew_ticks"]) | (
        (setups["crew_ticks"] == full["crew_ticks"]) & (setups["last_share"] <= full["last_share"])
    )
    hubbed: Array = is_no_worse[mill.setup].all(axis=0) & (len(mill.setup) > 1)
    return hubbed


def ports_of(mill: Mill, hubbed: Array) -> Ports:
    articles = len(mill.setup)
    woven = np.isin(np.arange(articles), mill.orders["article"])
    held = woven | np.isin(np.arange(articles), mill.looms["article"])
    is_direct = ((mill.setup != FULL_SETUP) | ~hubbed | np.eye(articles, dtype=bool)) & held[:, None] & woven
    before, after = np.vstack([is_direct, hubbed & woven]).nonzero()
    kinds = np.where(before < articles, mill.setup[before % articles, after], FULL_SETUP)
    sequence = np.lexsort((kinds, after))
    ports = np.empty(len(sequence), PORT)
    ports["before"], ports["kind"] = before[sequence], kinds[sequence]
    return Ports(np.searchsorted(after[sequence], np.arange(articles + 1)), ports)
