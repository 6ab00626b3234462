"""Seeded control nets with decimal coordinates, as a modeller would save them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

Index = tuple[int, ...]
CENTRE = (-1, -1, -1)


@dataclass
class Net:
    """An S-patch by multi-index, or rows by (side, j, k) with a central point."""

    scheme: str
    sides: int
    degree: int
    points: dict[Index, list[Fraction]]
    path: Path

    def __str__(self) -> str:
        return f"{self.scheme} n={self.sides} d={self.degree}"


def multi_indices(parts: int, total: int) -> Iterator[Index]:
    if parts == 1:
        yield (total,)
        return
    for first in range(total, -1, -1):
        yield from ((first, *rest) for rest in multi_indices(parts - 1, total - first))


def write_net(folder: Path, scheme: str, sides: int, degree: int, digits: int = 6) -> Net:
    """Writes a net whose coordinates lie within ±100 and have this many digits."""
    generator = random.Random(f"{scheme} {sides} {degree}")

    def point() -> list[str]:
        return [f"{generator.randrange(-(10**digits), 10**digits)}e{2 - digits}" for _ in range(3)]

    if scheme == "spatch":
        written = {index: point() for index in multi_indices(sides, degree)}
        lines = [" ".join([*map(str, index), *p]) for index, p in written.items()]
    else:
        rows = range((degree + 1) // 2)
        written = {(i, j, k): point() for k in rows for i in range(sides) for j in range(k, degree - k)}
        centre = point()
        lines = [" ".join(p) for p in [centre, *written.values()]]
        written |= {((i - 1) % sides, degree - k, j): p for (i, j, k), p in written.items()}
        written |= {((i + 1) % sides, k, degree - j): p for (i, j, k), p in written.items()}
        written[CENTRE] = centre
    path = folder / f"{sides}-{degree}-{digits}.{'sp' if scheme == 'spatch' else 'gbp'}"
    path.write_text("\n".join([f"{sides} {degree}", *lines, ""]))
    return Net(scheme, sides, degree, {i: [*map(Fraction, p)] for i, p in written.items()}, path)
