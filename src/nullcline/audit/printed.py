"""A printed number stands for the values that round or cut to it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from nullcline.base.errors import InputError
from nullcline.model import arithmetic, files
from nullcline.model.scales import RUNG
from nullcline.model.tokens import plain

VERDICTS = ("confirmed", "approximate", "undecided", "refuted")  # from best to worst
HOLDS = ("confirmed", "approximate")
CLOSE_UNITS = 2  # a number within this many units of its last digit is approximate
CLOSE_SHARE = Fraction(1, 10**6)  # so is one within this share, however many digits it has
NEAR_ZERO = Fraction(1, 10**8)  # what a paper's solver may leave of a zero, in ordinary units
FLOAT_DIGITS = 15  # the significant digits that a float is sure to hold
FLOAT_ERROR = Fraction(1, 10 ** (FLOAT_DIGITS - 1))  # the most that the last of them is worth
HALF_SPAN = Fraction(3, 4)  # in units: values from 1/2 below to 1 above round or cut to a number
LONGEST_NUMBER = 200  # characters, which bounds the work of the patterns
LONGEST_QUOTE = 40  # characters of a bad number that a message repeats
LITERAL = re.compile(
    r"(?<![\w.])(?:\d*\.\d+|\d+)"
    r"(?:[eE][-+]?\d+|\s*[*x]\s*10(?:\^|\*\*)(?:[({][-+]?\d+[)}]|[-+]?\d+))?"
)


def worst(verdicts: Iterable[str]) -> str:
    """The verdict on several statements that must all hold."""
    return max(verdicts, key=VERDICTS.index, default="confirmed")


def _tidy(value: object) -> str:
    """Without spaces, and with a power of ten as an exponent."""
    text = files.source(value)
    if len(text) > LONGEST_NUMBER:
        raise InputError(f"a number passes the limit of {LONGEST_NUMBER} characters")
    text = re.sub(r"\s+", "", plain(text))
    text = re.sub(r"[*x]10(?:\^|\*\*)[({]?([-+]?\d+)[)}]?", r"e\1", text)
    return re.sub(r"^10\^[({]?([-+]?\d+)[)}]?$", r"1e\1", text)


@dataclass(frozen=True)
class Printed:
    """`unit` is one unit of the last digit. It is zero for a fraction and for a bare 0.

    `noise` is the most that round-off may leave of a zero, in this number's units.
    """

    text: str
    value: Fraction
    unit: Fraction
    noise: float = float(NEAR_ZERO)

    @classmethod
    def read(cls, value: object) -> "Printed":
        """The value and last digit of "0.250", "2.5e-1" or "1/4"."""
        text = _tidy(value)
        if not re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", text):
            return cls(text, files.number(text), Fraction(0))
        number = arithmetic.decimal(text)
        if text.lstrip("+-") == "0":
            return cls(text, number, Fraction(0))
        return cls(text, number, Fraction(10) ** int(Decimal(text).as_tuple().exponent))

    def of_size(self, size: float) -> "Printed":
        """As a value of something with this natural size. One within a rung of 1 is ordinary."""
        factor = min(size * RUNG, max(size / RUNG, 1))
        return replace(self, noise=float(NEAR_ZERO) * factor)

    @property
    def digits(self) -> int:
        """How many significant digits were printed."""
        return len(str(abs(round(self.value / self.unit)))) if self.unit else 0

    @property
    def width(self) -> float:
        """Half the interval of values that round or cut to it, or a millionth of it if more."""
        return float(max(HALF_SPAN * self.unit, CLOSE_SHARE * abs(self.value)))

    def judge(self, true: float) -> str:
        """Confirmed if `true` rounds or cuts to this number, and approximate if it nearly does."""
        exact = Fraction(f"{true:.{FLOAT_DIGITS}g}")
        gap, outwards = abs(exact - self.value), abs(exact) - abs(self.value)
        cut = exact * self.value >= 0 and 0 <= outwards < self.unit
        tie = gap <= FLOAT_ERROR * abs(exact)  # printed to more digits than a float holds
        if gap <= self.unit / 2 or cut or tie:
            return "confirmed"
        round_off = max(abs(exact), abs(self.value)) < self.noise and not (exact and self.value)
        close = exact * self.value >= 0 and gap <= CLOSE_UNITS * self.unit
        if close or round_off or gap <= CLOSE_SHARE * abs(exact):
            return "approximate"
        return "refuted"


def decimals(text: str) -> list[Printed]:
    """The numbers in a formula that have a decimal point or a power of ten, without their signs."""
    return [Printed.read(each) for each in LITERAL.findall(plain(text)) if not each.isdigit()]


def complex_numbers(value: object) -> list[tuple[Printed, Printed]]:
    """The real and imaginary parts of "-0.1+0.2i". With ± it stands for two numbers."""
    text = _tidy(value).replace("+/-", "±").replace("+-", "±").replace("∓", "±")
    text = re.sub(r"(?<![\w.])([ijI])\*?([\d.]+(?:[eE][-+]?\d+)?)$", r"\2\1", text)
    if not text.endswith(("i", "j", "I")):
        reals = [text.replace("±", sign) for sign in "+-"] if "±" in text else [text]
        return [(Printed.read(real), Printed.read(0)) for real in reals]
    match = re.fullmatch(
        r"(?:(.*[^eE])(?=[-+±]))?([-+±]?)((?:[\d.]+(?:[eE][-+]?\d+)?)?)\*?[ijI]", text
    )
    if match is None:
        raise InputError(f"{text[:LONGEST_QUOTE]!r} is not a complex number such as -0.012+0.178i")
    signs = "+-" if match[2] == "±" else match[2] or "+"
    imaginary = [Printed.read(s + (match[3] or "1")) for s in signs]
    # A real part that is left out is zero to as many places as the imaginary part has.
    real = Printed.read(match[1]) if match[1] else Printed("0", Fraction(0), imaginary[0].unit / 2)
    return [(real, part) for part in imaginary]
