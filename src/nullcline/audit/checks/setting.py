"""The value of a claim's formulas, and the truth of its conditions, at given parameter values."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from flint import arb

from nullcline.audit.checks import derived, properties
from nullcline.audit.checks.points import describe, has
from nullcline.audit.claim import Claim
from nullcline.audit.finding import Route
from nullcline.audit.language import CYCLES, EVERY, Language
from nullcline.base.table import show
from nullcline.certificates.equilibria import located
from nullcline.certificates.types import Answer
from nullcline.exact import balls, logic
from nullcline.exact.logic import Truth
from nullcline.model.evaluate import symbols
from nullcline.model.model import Model
from nullcline.steady.types import Equilibria, Equilibrium, SpecialPoint

MISSED = (*range(8), 1_000)  # equilibria that a search may have missed: none, a few or many
LONGEST_SIDE = 24  # characters; a longer side of a comparison is given by its value alone


@dataclass(frozen=True, eq=False)
class Setting:
    """A model at one set of parameter values, as one route computes it.

    With `blur`, the parameters and the state are known only to that share of their size.
    """

    language: Language
    model: Model
    route: Route
    general: bool = False  # as in a theorem: a name stands for each equilibrium that has it
    blur: float = 0.0
    rounded: Claim | None = None  # the claim whose printed values these are

    @cached_property
    def equilibria(self) -> Equilibria:
        return self.route.equilibria(self.model)

    @property
    def evidence(self) -> str:
        """Of a finding that rests on the list of equilibria."""
        exact = self.equilibria.complete and all(point.exact for point in self.equilibria)
        return "exact" if exact and not self.blur else "numerical"

    @property
    def shows_absence(self) -> bool:
        """Whether an equilibrium that is not listed counts as absent.

        A search can miss one, so it counts only as the second route to a refutation.
        """
        return self.equilibria.complete or self.route.second and self.equilibria.every_face

    def points(self, name: str) -> list[Equilibrium]:
        """The equilibria that answer to `name`."""
        return list(self.equilibria) if self._is_every(name) else self.equilibria.named(name)

    def places(self, at: str) -> Sequence[Equilibrium | None]:
        """Where a claim is evaluated: at the equilibria named `at`, or else once, with no state."""
        return self.points(at) if at else [None]

    def trusts(self, point: Equilibrium | None) -> bool:
        """An uncertified point decides nothing, though it can second what another route shows."""
        return point is None or point.certified or self.route.second

    def _is_every(self, name: str) -> bool:
        return name == EVERY and name not in self.model.named

    def means_each(self, name: str) -> bool:
        """Whether what is said of `name` is said of each point that has it, and not of one."""
        return self.general or self._is_every(name)

    def joined(self, name: str, truths: Iterable[Truth]) -> Truth:
        """The truth for a name, from that at its points. If one is meant, they must agree."""
        if not self.means_each(name):
            return logic.agreed(truths)
        unlisted = self._is_every(name) and not self.equilibria.countable
        return logic.every([*truths, None if unlisted else True])

    def value(self, expression: sympy.Expr, point: Equilibrium | None = None) -> Any:
        """`expression` at `point`, exactly or as a ball. Raises `Undefined` if it has no value."""
        return balls.value(expression, self._values(expression, point))

    def holds(
        self,
        condition: sympy.Basic,
        point: Equilibrium | None = None,
        linear: bool = False,
        presumed: Collection[str] = (),
    ) -> Truth:
        """Whether `condition` is shown to be true or false at `point`. A refutation needs this."""
        if self.route.second:
            return self.seems(condition, point, linear)
        return self._truth(condition, point, linear, presumed, MISSED)

    def seems(
        self, condition: sympy.Basic, point: Equilibrium | None = None, linear: bool = False
    ) -> Truth:
        """Its truth if a tight ball around zero is zero, and a search has missed nothing."""
        return self._truth(condition, point, linear, balls.RELATIONS, (0,))

    def _truth(
        self,
        condition: sympy.Basic,
        point: Equilibrium | None,
        linear: bool,
        presumed: Collection[str],
        missed: Sequence[int],
    ) -> Truth:
        def of_atom(atom: sympy.Basic) -> Truth:
            if atom in self.language.properties:
                return self._property(atom, point, wary=any(missed))
            if atom.is_Symbol:
                return self._flag(atom, point, linear, wary=any(missed))
            counts = list(symbols(atom) & {*self.language.counts, *self.language.properties})
            try:
                values = self._values(atom, point)
            except balls.Undefined:
                return None
            extras = itertools.product(
                *(self._uncounted(c, values[c], missed, atom) for c in counts)
            )
            return logic.agreed(
                balls.compare(
                    atom, values | {c: values[c] + k for c, k in zip(counts, extra)}, presumed
                )
                for extra in extras
            )

        return logic.truth_of(condition, of_atom) if self.trusts(point) else None

    def _uncounted(
        self, count: sympy.Symbol, listed: int, missed: Sequence[int], atom: sympy.Basic
    ) -> set[int]:
        """How many equilibria or cycles may count, beyond the trusted ones that are `listed`."""
        if count in self.language.properties:
            found = properties.cycles_found(self.model)
            seems_whole, whole = bool(found.holds), bool(found.shown)
        else:
            trusted = all(map(self.trusts, self.points(self.language.counts[count])))
            seems_whole, whole = trusted and self.equilibria.countable, self.equilibria.complete
        if seems_whole and (whole or not any(missed)):
            return {0}
        return {*MISSED, *(int(n - listed) for n in atom.atoms(sympy.Integer) if n > listed)}

    def answers(self, condition: sympy.Basic, point: Equilibrium | None = None) -> list[Answer]:
        """Those behind each word of the long run in `condition`."""
        listed: list[Answer] = []
        for symbol in sorted(condition.free_symbols & self.language.properties.keys(), key=str):
            word, name = self.language.properties[symbol]
            if word in CYCLES:
                listed.append(properties.cycles_found(self.model))
            elif word == "globally_stable" and name:
                listed += properties.answers(self.model, word, name, self.points(name))
            else:
                listed += properties.answers(self.model, word, name, [point] if point else [])
        return list({show(answer.grounds()): answer for answer in listed}.values())

    def _property(self, symbol: sympy.Symbol, point: Equilibrium | None, wary: bool) -> Truth:
        """The truth of a word such as `bounded`. If `wary`, samples do not show it."""
        if self.blur:
            return None
        truths = [answer.shown if wary else answer.holds for answer in self.answers(symbol, point)]
        if truths:
            return self.joined(self.language.properties[symbol][1], truths)
        return False if self.shows_absence and self.equilibria.countable else None

    def _flag(
        self, symbol: sympy.Symbol, point: Equilibrium | None, linear: bool, wary: bool
    ) -> Truth:
        """The truth of a word such as `stable`, said of `point` or of a named equilibrium."""
        word, name = self.language.flags[symbol]

        def at(each: Equilibrium | None) -> Truth:
            return has(self.model, each, word, linear, wary) if each and self.trusts(each) else None

        if self.blur:
            return None
        if not name:
            return at(point)
        if points := self.points(name):
            unseen = wary and self._is_every(name) and not self.equilibria.complete
            return logic.every([self.joined(name, map(at, points)), None if unseen else True])
        # A search that can miss a point cannot show it to be absent.
        return False if self.shows_absence and self.equilibria.countable else None

    def _values(self, expression: sympy.Basic, point: Equilibrium | None) -> dict[Any, Any]:
        used, language = symbols(expression), self.language
        values = point.values(self.model) if point else dict(self.model.exact_values)
        if self.blur:
            values = {s: arb(float(v), abs(float(v)) * self.blur) for s, v in values.items()}
        for quantity in used & language.derived.keys():
            if point is None or not point.smooth:
                raise balls.Undefined
            values[quantity] = self._quantity(quantity, point, values)
        for count in used & language.counts.keys():
            if self.blur:
                raise balls.Undefined
            points = self.points(language.counts[count])
            values[count] = sympy.Integer(sum(map(self.trusts, points)))
        for count in used & language.properties.keys():
            if self.blur:
                raise balls.Undefined
            values[count] = sympy.Integer(
                len(properties.cycles(self.model, language.properties[count][0]))
            )
        return values

    def _quantity(self, quantity: sympy.Symbol, point: Equilibrium, values: balls.Values) -> Any:
        """From its formula, or on the second route from numerical derivatives."""
        language = self.language
        for formula in language.operands_in(quantity):
            balls.value(language.written_out(formula), values)  # raises if it has no value
        if quantity == language.l1:
            on_axis = [z.real == 0 and z.imag != 0 for z in point.eigenvalues]
            if on_axis != [True, True] or not point.exact or self.route.second or self.blur:
                l1 = derived.lyapunov(self.model, point, self.hopf_beside(point))
                if self.blur and l1.contains(0):  # a hunt ends at such points, and shows nothing
                    raise balls.Undefined
                return l1
        elif self.route.second and not self.blur:
            return derived.numerically(language, self.model, quantity, point)
        changes = language.changes(quantity, derived.absent(self.model, point))
        return balls.value(changes[quantity] if changes else language.meaning(quantity), values)

    def hopf_beside(self, point: Equilibrium | None) -> SpecialPoint | None:
        """The Hopf point at which l1 is taken, if the values of `rounded` only come near one."""
        if self.rounded is None or point is None or derived.frequency(point):
            return None
        return derived.hopf_beside(
            self.model, point, self.route, derived.hopf_windows(self.rounded)
        )

    def account(
        self, condition: sympy.Basic, point: Equilibrium | None = None, sides: str = ""
    ) -> str:
        """The facts on which `condition` turns. `sides` says what a comparison's two sides are."""
        language = self.language
        facts = [describe(point)] if point else []
        grounds = show(properties.grounds(self.answers(condition, point)))
        for name in sorted(language.points_in(condition)):
            named = self.points(name)
            facts += [describe(each) for each in named if located(each) not in grounds]
            facts += [] if named else [f"there is no {name} equilibrium"]
        for atom in sorted(condition.atoms(sympy.Rel), key=str):
            if not atom.has(*language.counts, *language.properties):
                try:
                    left, right = (float(self.value(side, point)) for side in atom.args)
                except balls.Undefined:
                    continue
                facts.append(self._compared(atom, left, right, self._sign(atom, point), sides))
        told = "; ".join(dict.fromkeys([*facts, *self.whence(condition, point)]))
        return ". ".join(filter(None, [told, grounds]))

    def whence(self, node: sympy.Basic, point: Equilibrium | None) -> list[str]:
        """Words for where the l1 in `node` was taken, if not at the point itself."""
        beside = self.hopf_beside(point) if node.has(self.language.l1) else None
        return (
            [f"l1 is that of the Hopf point at {show(dict(beside.parameters))}"] if beside else []
        )

    def _sign(self, atom: sympy.Basic, point: Equilibrium | None) -> str:
        """How the two sides compare, which their floats may not show."""
        signs = {"<": sympy.Lt, ">": sympy.Gt}
        shown = (
            k for k, rel in signs.items() if self.seems(rel(*atom.args, evaluate=False), point)
        )
        return next(shown, "=")

    def _compared(self, atom: sympy.Basic, left: float, right: float, sign: str, sides: str) -> str:
        words = [self.language.spelt(side) for side in atom.args]
        if sides or max(map(len, words)) > LONGEST_SIDE:
            return f"{sides or 'the two sides compare as'} {show(left)} {sign} {show(right)}"
        shown = [
            f"{word} = {show(value)}" if side.free_symbols else show(value)
            for side, word, value in zip(atom.args, words, (left, right))
        ]
        return shown[0] if sign == "=" and not atom.rhs.free_symbols else f" {sign} ".join(shown)
