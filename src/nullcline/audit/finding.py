"""What a check reports, and the two routes by which it can compute."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from nullcline.base.table import Maths, Phrase
from nullcline.flow.integrate import choose, second_choice
from nullcline.model.model import Model
from nullcline.steady import branches
from nullcline.steady.equilibria import equilibria, searched
from nullcline.steady.special_points import Bounds, Scan
from nullcline.steady.types import Equilibria

SLIGHT = 0.05  # a number that is wrong by less than this share is a slip


@dataclass(frozen=True, eq=False)
class Scene:
    """What to draw for a finding: the orbits from `starts`, or a diagram in `parameter`."""

    model: Model
    starts: tuple[tuple[float, ...], ...] = ()
    until: float | None = None
    parameter: str = ""
    bounds: tuple[float, float] = (0.0, 0.0)
    claimed: tuple[float, float] | None = None
    true: tuple[tuple[float, float], ...] = ()


class Match(NamedTuple):
    """A printed number beside the computed one. They agree if they are within `width`."""

    printed: float
    computed: float
    width: float


class Witness(NamedTuple):
    """The parameter `values` and the `state` at which a reader can repeat a comparison.

    `sides` are the claimed value and the true one, of the `part`-th if several are claimed.
    """

    values: Mapping[str, Fraction]
    state: Mapping[str, float]
    sides: tuple[float, ...] = ()
    part: int = 0


@dataclass(frozen=True, eq=False)
class Finding:
    """A check's result.

    `slight` marks a refutation that changes no conclusion by itself. `gaps` are the computed
    numbers less the printed ones, or zero where they agree. `seconded` is set by a check that
    has already put its counterexample to the second route. `assumed` lists the choices of ours on
    which it rests. If it is for a kinder reading, `literal` is the finding for the claim itself.
    `samples` counts the cases behind sampled evidence. `grounds` is `computed` with its formulas
    typeset, and `second_route` names a second route that is not the kind's usual one. `witness`
    is where a refutation can be checked.
    """

    verdict: str
    evidence: str
    printed: str | Maths
    computed: str
    correct: Maths | None = None
    note: str = ""
    slight: bool = False
    gaps: tuple[float, ...] = ()
    seconded: bool | None = None
    scene: Scene | None = None
    matches: tuple[Match, ...] = ()
    assumed: tuple[str, ...] = ()
    literal: "Finding | None" = None
    samples: int = 0
    grounds: Phrase | None = None
    second_route: str = ""
    witness: Witness | None = None

    def noted(self, note: str, verdict: str | None = None) -> "Finding":
        """With one more note, and another verdict if that is given."""
        return replace(self, verdict=verdict or self.verdict, note=f"{self.note} {note}".strip())


@dataclass(frozen=True)
class Route:
    """The first route is elimination and heyoka. The second shares no solver with it."""

    second: bool

    def equilibria(self, model: Model) -> Equilibria:
        """The roots of f(x) = 0: by elimination, or on the second route by Newton's method."""
        return searched(model, seed=1) if self.second else equilibria(model)

    def scan(self, model: Model, parameter: str, bounds: Bounds) -> Scan:
        """The bifurcations of equilibria in `bounds`, on the second route by continuation."""
        if self.second:
            return branches.continued(model, parameter, bounds, seed=1)
        return branches.scan(model, parameter, bounds)

    @property
    def backend(self) -> str:
        """The integrator: the best at hand, or on the second route the next best."""
        return second_choice() if self.second else choose()


FIRST, SECOND = Route(second=False), Route(second=True)
