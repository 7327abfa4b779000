"""A printed number stands for the values that round or cut to it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from nullcline.base.errors import InputError
from nullcline.model import arithmetic, files
from nullcline.model.tokens import plain

VERDICTS = ("confirmed", "approximate", "undecided", "refuted")  # from best to worst
ROUND_OFF = Fraction(1, 10**8)
LITERAL = re.compile(
    r"(?<![\w.])(?:\d*\.\d+|\d+)"
    r"(?:[eE][-+]?\d+|\s*[*x]\s*10(?:\^|\*\*)(?:[({][-+]?\d+[)}]|[-+]?\d+))?"
)


def worst(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=VERDICTS.index, default="confirmed")


def _tidy(value: object) -> str:
    """Without spaces, and with a power of ten as an exponent."""
    text = re.sub(r"\s+", "", plain(files.source(value)[:200]))
    text = re.sub(r"[*x]10(?:\^|\*\*)[({]?([-+]?\d+)[)}]?", r"e\1", text)
    return re.sub(r"^10\^[({]?([-+]?\d+)[)}]?$", r"1e\1", text)


@dataclass(frozen=True)
class Printed:
    """`unit` is one unit of the last digit. It is zero for a fraction and for a bare 0."""

    text: str
    value: Fraction
    unit: Fraction

    @classmethod
    def read(cls, value: object) -> "Printed":
        text = _tidy(value)
        if not re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", text):
            return cls(text, files.number(text), Fraction(0))
        number = arithmetic.decimal(text)
        exponent = int(Decimal(text).as_tuple().exponent)
        return cls(text, number, Fraction(10) ** exponent * (text.lstrip("+-") != "0"))

    @property
    def digits(self) -> int:
        """How many significant digits were printed."""
        return len(str(abs(round(self.value / self.unit)))) if self.unit else 0

    @property
    def width(self) -> float:
        """Half the interval of values that round or cut to it, or a millionth of it if more."""
        return float(max(self.unit * 3 / 4, abs(self.value) / 10**6))

    def judge(self, true: float) -> str:
        exact = Fraction(f"{true:.15g}")
        gap, outwards = abs(exact - self.value), abs(exact) - abs(self.value)
        cut = exact * self.value >= 0 and 0 <= outwards < self.unit
        tie = gap <= abs(exact) / 10**14  # printed to more digits than a float holds
        if gap <= self.unit / 2 or cut or tie:
            return "confirmed"
        round_off = max(abs(exact), abs(self.value)) < ROUND_OFF and not (exact and self.value)
        close = exact * self.value >= 0 and gap <= 2 * self.unit or gap <= abs(exact) / 10**6
        return "approximate" if close or round_off else "refuted"


def decimals(text: str) -> list[Printed]:
    """The numbers in a formula that have a decimal point or a power of ten, without their signs."""
    return [Printed.read(each) for each in LITERAL.findall(plain(text)) if not each.isdigit()]


def complex_numbers(value: object) -> list[tuple[Printed, Printed]]:
    """The real and imaginary parts of "-0.1+0.2i". With ± it stands for two numbers."""
    text = _tidy(value).replace("+/-", "±").replace("+-", "±").replace("∓", "±")
    text = re.sub(r"(?<![\w.])([ijI])\*?([\d.]+(?:[eE][-+]?\d+)?)$", r"\2\1", text)
    if not text.endswith(("i", "j", "I")):
        return [
            (Printed.read(text.replace("±", s)), Printed.read(0)) for s in "+-"[: 1 + ("±" in text)]
        ]
    match = re.fullmatch(
        r"(?:(.*[^eE])(?=[-+±]))?([-+±]?)((?:[\d.]+(?:[eE][-+]?\d+)?)?)\*?[ijI]", text
    )
    if match is None:
        raise InputError(f"{text[:40]!r} is not a complex number such as -0.012+0.178i")
    signs = "+-" if match[2] == "±" else match[2] or "+"
    imaginary = [Printed.read(s + (match[3] or "1")) for s in signs]
    # A real part that is left out is zero to as many places as the imaginary part has.
    real = Printed.read(match[1]) if match[1] else Printed("0", Fraction(0), imaginary[0].unit / 2)
    return [(real, part) for part in imaginary]
