"""Cycles and their branches, as frozen results."""

from dataclasses import dataclass

from nullcline.base.table import Table, Tabular, show
from nullcline.model.field import Array

RESOLVED = 1e-6  # a multiplier nearer than this to the unit circle is not known to be inside it


@dataclass(frozen=True, eq=False, repr=False)
class Cycle(Tabular):
    """A periodic orbit. Its Floquet `multipliers` run from the largest down; then comes the
    trivial multiplier 1. `states` samples one lap, `low` and `high` are its extent, and `peak` is
    the state at which the first variable is highest.
    """

    variables: tuple[str, ...]
    period: float
    multipliers: tuple[complex, ...]
    states: Array
    low: Array
    high: Array
    peak: Array
    exponents: tuple[float, ...] = ()  # log |multiplier| / period, which cannot underflow

    @property
    def stable(self) -> bool:
        return all(abs(z) < 1 for z in self.multipliers[:-1])

    @property
    def stability(self) -> str:
        """In a word: stable, unstable, or neutral as around a centre."""
        if abs(self.multipliers[0]) == 1:
            return "neutral"
        return "stable" if self.stable else "unstable"

    @property
    def foothold(self) -> Array:
        """A state to start from: `peak`, unless a density has underflowed there."""
        present = (self.low >= 0) & (self.high > 0)
        if self.peak[present].all():
            return self.peak
        return self.states[(self.states[:, present] / self.high[present]).min(axis=1).argmax()]

    @property
    def extent(self) -> dict[str, tuple[float, float]]:
        return dict(zip(self.variables, zip(self.low.tolist(), self.high.tolist())))

    def describe(self) -> str:
        """The cycle in a line, to a precision that repeats on another machine."""
        spans = []
        for name, (low, high) in self.extent.items():
            lowest = f"{low:.4g}" if low else "under 1e-300"
            spans.append(f"{name} from {lowest} to {high:.4g}" if low or high else f"{name} absent")
        largest = self.multipliers[0]
        size = show(largest, 3) if abs(largest) > RESOLVED else "under 1e-6"
        return f"period {self.period:.6g}, largest multiplier {size}; {', '.join(spans)}"

    def table(self) -> Table:
        return Table(["cycle", "details"], [[self.stability, self.describe()]])


@dataclass(frozen=True, eq=False)
class CycleBranch:
    """Cycles at the parameter's `values`, with where they begin and why they stop."""

    values: Array
    cycles: tuple[Cycle, ...]
    begins: str
    stops: str
