"""Printed values beside computed ones."""

from collections.abc import Sequence
from typing import NamedTuple

from nullcline.audit.checks.points import SHOWN_DIGITS
from nullcline.audit.finding import SLIGHT, Finding, Match
from nullcline.audit.printed import VERDICTS, Printed, worst

EXTRA_DIGITS = 2  # shown beyond the printed ones, so that a reader sees how they round
MOST_DIGITS = 12  # beyond these, a computed number's digits may be the solver's error
EVIDENCE = ("exact", "numerical", "sampled")  # from strongest to weakest
VERDICT_OF = {True: "confirmed", False: "refuted", None: "undecided"}

Pairs = Sequence[tuple[Printed, float]]


class Comparison(NamedTuple):
    """The verdict on printed numbers, their gaps, and whether every gap is slight."""

    verdict: str
    gaps: tuple[float, ...]
    slight: bool


def compare(pairs: Pairs) -> Comparison:
    """The worst number decides. Its gap is computed - printed if it is refuted, and else zero."""
    verdicts = [printed.judge(true) for printed, true in pairs]
    gaps = tuple(
        true - float(printed.value) if verdict == "refuted" else 0.0
        for (printed, true), verdict in zip(pairs, verdicts)
    )
    slight = all(abs(gap) <= SLIGHT * abs(true) for gap, (_, true) in zip(gaps, pairs))
    return Comparison(worst(verdicts), gaps, slight)


def matches(pairs: Pairs) -> tuple[Match, ...]:
    """The pairs whose digits could be matched by luck. A zero has none."""
    return tuple(Match(float(p.value), true, p.width) for p, true in pairs if p.value)


def digits(pairs: Pairs) -> int:
    """Enough digits to see where the printed ones end."""
    return min(MOST_DIGITS, max([SHOWN_DIGITS, *(p.digits + EXTRA_DIGITS for p, _ in pairs)]))


def weakness(finding: Finding) -> tuple[int, int, int]:
    """Of findings that must all hold, the one for which this is greatest stands for the whole."""
    return VERDICTS.index(finding.verdict), EVIDENCE.index(finding.evidence), -finding.samples
