"""What became of a statement or a claim."""

import html
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._numbers import Number, numbers_of
from ._schemes import Polygon

Outcome = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Witness:
    """A counterexample: where it lies, and the two sides' values there, which are `rounded` if they have roots."""

    point: tuple[Number, ...] | None
    parameters: dict[str, Number]
    polygon: Polygon | None
    left: Number
    right: Number
    rounded: bool = False


@dataclass(frozen=True, repr=False)
class Verdict:
    """An outcome and its grounds. It is true only if it is a proof.

    `undefined` says where the formulas may have no value. `certificate` is JSON for the checker, if it was
    asked for and the grounds have one. `details` are further findings, such as linear relations. `claim` and
    `case` are those of `verify`, and `recorded` is the outcome that the catalogue has for them.
    """

    outcome: Outcome
    reason: str
    witness: Witness | None
    undefined: str | None
    certificate: str | None
    claim: str | None
    case: str | None
    _text: str = field(compare=False)
    _latex: str = field(compare=False)
    details: tuple[str, ...] = field(default=(), compare=False)
    recorded: Outcome | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.outcome == "proved"

    def __repr__(self) -> str:
        return f"{self.claim} for {self.case} is {self._text}" if self.claim else self._text

    def _repr_latex_(self) -> str:
        # Outside the dollar signs a notebook shows plain text.
        words = repr(self).replace("$", "").replace("\\", "").replace("\n  ", ". ")
        return f"$${self._latex} \\qquad \\textbf{{{self.outcome}}}$$ {words}"


def verdict_of(own: _native.Verdict, latex: str, claim: str | None = None, case: str | None = None) -> Verdict:
    witness = None
    if own.witness:
        point, values, polygon, left, right, rounded = own.witness
        parameters = {name: Number._of(value) for name, value in values}
        place = numbers_of(point) if point else None
        sides = numbers_of([left, right])
        witness = Witness(place, parameters, Polygon._of(polygon) if polygon else None, sides[0], sides[1], rounded)
    grounds = own.outcome, own.reason, witness, own.undefined, own.certificate
    return Verdict(*grounds, claim, case, own.text, latex, tuple(own.details), own.recorded)


class Verdicts(tuple[Verdict, ...]):
    """The verdicts of some claims in some cases. It is true only if all are proofs, and shows as a table."""

    def __bool__(self) -> bool:
        return all(self)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        outcomes = {(str(own.claim), str(own.case)): own.outcome for own in self}
        claims, cases = (list(dict.fromkeys(key[k] for key in outcomes)) for k in (0, 1))
        rows = (row("td", [claim, *(outcomes.get((claim, case), "") for case in cases)]) for claim in claims)
        return f"<table>{row('th', ['', *cases])}{''.join(rows)}</table>"
