"""Trajectories and Lyapunov spectra, as frozen results."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from nullcline.base.table import Table, Tabular
from nullcline.model.field import Array
from nullcline.model.names import resolve
from nullcline.steady.types import label


def arrivals(extinctions: Mapping[str, float]) -> list[str]:
    """Extinctions in words."""
    return [f"{name} reaches 0 at t = {time:.6g}" for name, time in extinctions.items()]


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Tabular):
    """`states` has a row for each of `times`; `trajectory["X"]` is one variable's column.

    `log10` holds the same densities as logarithms, which stay accurate below 1e-308.
    `extinctions` has the time at which a variable reached zero, for each that has stayed there.
    """

    variables: tuple[str, ...]
    times: Array
    states: Array
    log10: Array
    stopped: str = ""
    extinctions: Mapping[str, float] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Array:
        return self.states[:, self.variables.index(resolve(name, self.variables, "variable"))]

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.variables, self.states[-1].tolist()))

    def table(self) -> Table:
        rows = [[float(self.times[i]), *self.states[i].tolist()] for i in (0, -1)]
        notes = [f"{words}." for words in arrivals(self.extinctions)]
        notes += [self.stopped] if self.stopped else []
        return Table(["t", *map(label, self.variables)], rows, notes=notes, digits=4)


@dataclass(frozen=True, repr=False)
class Spectrum(Tabular):
    """Lyapunov exponents from the largest down, each with a standard error."""

    exponents: tuple[float, ...]
    errors: tuple[float, ...]
    chaotic: bool
    note: str = ""

    def table(self) -> Table:
        rows = [[value, float(f"{error:.1g}")] for value, error in zip(self.exponents, self.errors)]
        verdict = "The largest is clear of zero: chaos." if self.chaotic else "No chaos is shown."
        return Table(
            ["exponent", "error"], rows, notes=[f"{verdict} {self.note}".strip()], digits=4
        )
