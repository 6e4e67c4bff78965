"""Random numbers for kernels. numba's own are per thread, and could not be repeated from a seed."""

from solver.arrays.layout import Ints
from solver.compiling.compiler import inlined


@inlined
def random(seed: Ints) -> float:
    """Uniform in [0, 1), from a 64-bit linear congruential generator (Knuth's constants) whose state is `seed[0]`."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return float((seed[0] >> 24) & 0xFFFFFFFFFF) / 2.0**40


@inlined
def below(seed: Ints, count: int) -> int:
    return int(random(seed) * count)
