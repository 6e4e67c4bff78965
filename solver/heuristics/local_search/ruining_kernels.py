"""The ruin step, after the string removals of Christiaens and Vanden Berghe's SISR."""

from solver.arrays.layout import Mill
from solver.arrays.run_kernels import below, random
from solver.compiling.compiler import inlined, subroutine
from solver.heuristics.local_search.sequence_kernels import State, touch

# The most looms that are searched for a related piece.
_KIN_SAMPLE = 400


@inlined
def empty(state: State, loom: int, position: int) -> None:
    touch(state, loom)
    piece = state.now.pieces[loom, position]
    state.missing[piece.order] += piece.quantity
    piece.quantity = 0


@subroutine
def ruin(mill: Mill, state: State) -> None:
    """Empty a few pieces near one moment on a few looms, and often the other pieces of their orders."""
    pieces, count, seed, looms = state.now.pieces, state.now.filled, state.seed, len(mill.looms)
    moment, article, order = below(seed, mill.pin.shape[1]), -1, -1
    longest = 1 + below(seed, 6)
    for _ in range(1 + below(seed, 5)):
        loom, position = below(seed, looms), -1
        if order >= 0 and random(seed) < 0.7:
            for step in range(min(looms, _KIN_SAMPLE)):
                other = (loom + step) % looms
                for at in range(count[other] if state.marks[other] & 1 == 0 else 0):
                    its = pieces[other, at].order
                    if its == order or (article > 0 and mill.orders[its].article == article):
                        position = at
                if position >= 0:
                    loom = other
                    break
        if count[loom] == 0:
            continue
        if position < 0:
            tick, position = mill.tick[mill.looms[loom].group, moment], 0
            while position < count[loom] - 1 and pieces[loom, position].end <= tick:
                position += 1
        length = 1 + below(seed, min(longest, count[loom]))
        first = min(max(position - below(seed, length), 0), count[loom] - length)
        for at in range(first, first + length):
            empty(state, loom, at)
        order = pieces[loom, first + below(seed, length)].order
        article = mill.orders[order].article
    if order >= 0 and 1 < state.runs[order] <= 10 and random(seed) < 0.2:
        for loom in range(looms):
            for at in range(count[loom]):
                if pieces[loom, at].order == order:
                    empty(state, loom, at)


@subroutine
def swap_tails(mill: Mill, state: State) -> None:
    """Two looms of one type exchange all that they weave from about one moment on."""
    pieces, count, seed = state.now.pieces, state.now.filled, state.seed
    one, other = below(seed, len(mill.looms)), below(seed, len(mill.looms))
    group, other_group = mill.groups[mill.looms[one].group], mill.groups[mill.looms[other].group]
    if one == other or group.type != other_group.type or group.pinned or other_group.pinned:
        return
    cut, other_cut = below(seed, count[one] + 1), 0
    moment = pieces[one, cut - 1].end if cut else 0
    while other_cut < count[other] and pieces[other, other_cut].start + pieces[other, other_cut].end < 2 * moment:
        other_cut += 1
    if max(cut + count[other] - other_cut, other_cut + count[one] - cut) > pieces.shape[1]:
        return
    touch(state, one)
    touch(state, other)
    for loom, at, source, source_at in ((one, cut, other, other_cut), (other, other_cut, one, cut)):
        count[loom] = at + state.saved.filled[source] - source_at
        for position in range(at, count[loom]):
            pieces[loom, position] = state.saved.pieces[source, source_at + position - at]
