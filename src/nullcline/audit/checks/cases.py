"""The parameter values and states at which a general statement is tried."""

import contextlib
import itertools
import random
from collections.abc import Callable, Iterator
from fractions import Fraction

import sympy

from nullcline.audit.checks.proofs import Domain
from nullcline.audit.claim import Claim
from nullcline.audit.finding import FIRST
from nullcline.audit.language import EVERY
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Problem
from nullcline.model.evaluate import NotRational
from nullcline.model.model import Model

SAMPLES = 300  # all but surely meet a counterexample that one case in fifty is
FEWER_SAMPLES = 40  # where each needs a numerical search for equilibria, or the claim is hasty
MORE_SAMPLES = 600  # at most, all of which meet an equation exactly
FEW_SAMPLES = 8  # on a set that a proof leaves out
ASIDE = (1e-4, -1e-4, 1e-8, -1e-8)  # the shares by which a value is moved off a fold
ASIDE_DIGITS = 12
REDRAWS = 30  # tries to meet an equation with positive parameters
FRESH_SHARES = (0.25, 0.6, 1)  # of the values that are drawn anew, by turns: from near to far
NUDGE = Fraction(1, 1000)  # small enough to keep the equilibria that the paper's values have
# Values that a reader can check by hand, over three powers of ten.
SIMPLE = tuple(
    Fraction(k, 100) for k in (1, 2, 5, 10, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)
)

Case = dict[sympy.Symbol, Fraction]  # a value for each parameter and each variable


def own_case(model: Model) -> Case:
    """The paper's own values, with a plain state."""
    state = {x: Fraction(2 + i, 4) for i, x in enumerate(model.field.x)}
    return dict(zip(model.field.p, model.parameters.values())) | state


def papers_cases(claim: Claim) -> list[Case]:
    """The paper's own values, and its scenarios unless the claim sets values."""
    model, own = claim.model, own_case(claim.model)
    changes = [{}] if claim.setting else [{}, *model.scenarios.values()]
    return [own | {model.scope[k]: v for k, v in values.items()} for values in changes]


def nudged(case: Case, domain: Domain) -> Case:
    """`case` with each free value moved by a small share of its own, so that no two stay equal."""
    free = (symbol for symbol in case if symbol not in domain.fixed)
    return case | {symbol: case[symbol] * (1 + k * NUDGE) for k, symbol in enumerate(free, 1)}


def _equations(domain: Domain, hypothesis: sympy.Basic) -> list[Problem]:
    """Problems that move a case onto the equations of `hypothesis`, which chance does not meet."""
    claim, problems = domain.claim, []
    equations = (hypothesis & claim.language.condition_of(claim.at)).atoms(sympy.Eq)
    if all(equation.rhs.is_zero and equation.lhs.is_Symbol for equation in equations):
        return []
    with contextlib.suppress(TooLarge, NotRational):
        problems = [problem for problem in domain.problems(hypothesis) if problem.solved]
        # A discriminant is seldom linear in a parameter, but a fold's equations are.
        folds = sympy.Eq(claim.language.quantity("coefficient", len(claim.model.variables), 1), 0)
        problems += Domain(claim.changed(at=claim.at or EVERY)).problems(folds, loose=True)
    return [problem for problem in problems if not problem.relaxed]


def examples(domain: Domain, condition: sympy.Basic) -> Iterator[tuple[Problem, Case]]:
    own = own_case(domain.claim.model)
    with contextlib.suppress(TooLarge, NotRational):
        for problem in domain.problems(condition):
            if example := problem.decide().example:
                yield problem, {symbol: example.get(symbol, value) for symbol, value in own.items()}


def meeting(domain: Domain, condition: sympy.Basic) -> Iterator[Case]:
    """A few cases that meet the equations in `condition`: the prover's, and others beside it."""
    draw = random.Random(0)
    for problem, example in examples(domain, condition):
        yield example
        for _ in range(FEW_SAMPLES if problem.solved else 0):
            fresh = {s: draw.choice(SIMPLE) for s in domain.positive if draw.random() < 1 / 2}
            with contextlib.suppress(ZeroDivisionError):
                solution = problem.complete(example | fresh)
                yield {symbol: solution[symbol] for symbol in example}


def on_border(domain: Domain, hypothesis: sympy.Basic) -> Iterator[Case]:
    """Cases in which each <= or >= that `hypothesis` requires is an equality, and then all are."""
    closed = (p for p in sympy.And.make_args(hypothesis) if isinstance(p, sympy.Le | sympy.Ge))
    edges = [sympy.Eq(*part.args, evaluate=False) for part in sorted(closed, key=str)]
    for edge in dict.fromkeys([*edges, sympy.And(*edges)] if edges else []):
        yield from (case for _, case in examples(domain, hypothesis & edge))


def beside_folds(domain: Domain, condition: sympy.Basic) -> Iterator[Case]:
    """Cases on either side of a zero eigenvalue, where the number of equilibria changes."""
    claim = domain.claim
    det = claim.language.quantity("coefficient", len(claim.model.variables), 1)
    everywhere = Domain(claim.changed(at=claim.at or EVERY))
    for _, example in examples(everywhere, condition & sympy.Eq(det, 0)):
        for p, shift in itertools.product(domain.positive, ASIDE):
            yield example | {p: Fraction(f"{float(example[p] * (1 + shift)):.{ASIDE_DIGITS}g}")}


def samples(
    domain: Domain,
    hypothesis: sympy.Basic,
    named: bool,
    enough: Callable[[], bool],
    costly: bool = False,
) -> Iterator[Case]:
    """Simple numbers, by turns wholly random and mixed with the paper's.

    Where the hypothesis has equations, every other sample is moved to meet them, and more follow
    until there are `enough`. `named` says that each will need its equilibria, and `costly`
    that it will need more.
    """
    claim, model, draw = domain.claim, domain.claim.model, random.Random(0)
    problems, bases = _equations(domain, hypothesis), papers_cases(claim)

    def drawn(k: int) -> Case:
        case = dict(bases[k % len(bases)])
        for symbol, value in case.items():
            fresh, chance, sign = draw.choice(SIMPLE), draw.random(), draw.choice((1, -1))
            signed = value < 0 or (symbol in model.field.x and not model.nonnegative)
            if symbol not in domain.fixed and chance < FRESH_SHARES[k % len(FRESH_SHARES)]:
                case[symbol] = sign * fresh if signed else fresh
        return case

    def moved(k: int, case: Case) -> Case:
        for _ in range(REDRAWS):
            with contextlib.suppress(ZeroDivisionError):
                solution = problems[k // 2 % len(problems)].complete(drawn(k))
                if all(solution[p] > 0 for p in domain.positive):
                    return {symbol: solution[symbol] for symbol in case}
        return case

    costly |= claim.hasty or (named and not FIRST.equilibria(model).complete)
    for k in range(FEWER_SAMPLES if costly else SAMPLES):
        case = drawn(k)
        yield moved(k, case) if problems and k % 2 else case
    for k in range(MORE_SAMPLES if problems and not costly else 0):
        if enough():
            return
        yield moved(k, drawn(k))
