"""Turn a formula in LaTeX into the plain text that the parser reads. No macro is run."""

import re

from nullcline.base.errors import InputError
from nullcline.model import limits
from nullcline.model.arithmetic import FUNCTIONS
from nullcline.model.marks import MARKS

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
LETTERS = {*_GREEK.split(), *_GREEK.title().split()}
VARIANTS = {f"var{name}": name for name in ("epsilon", "theta", "kappa", "rho", "sigma", "phi")}
VARIANTS["ell"] = "l"
ACCENTS = {"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar"}
ACCENTS |= {"tilde": "tilde", "widetilde": "tilde"}
_FRACTIONS = ("frac", "dfrac", "tfrac", "cfrac")
_FONTS = re.compile(
    r"math(rm|it|bf|sf|cal|bb|scr)|text(rm|it|bf|normal)?|operatorname|boldsymbol|bm"
)
_UNSEEN = re.compile(
    r"left|right|middle|[bB]igg?[lrm]?|q?quad|(thin|med|thick|en)space|(display|text)style|nonumber"
    r"|notag|rm|it|bf|[,;:! \\\n]"
)
_DROPPED = (
    "color",
    "textcolor",
    "label",
    "tag",
    "hspace",
    "vspace",
    "phantom",
    "hphantom",
    "vphantom",
)  # with argument
_SIGNS = {"cdot": "*", "times": "*", "ast": "*", "star": "*", "div": "/", "pm": "±", "lt": "<"}
_SIGNS |= {"gt": ">", "ne": "!=", "neq": "!=", "{": "(", "}": ")", "lbrace": "(", "rbrace": ")"}
_SIGNS |= dict.fromkeys(("le", "leq", "leqslant"), "<=") | {"land": " and ", "wedge": " and "}
_SIGNS |= dict.fromkeys(("ge", "geq", "geqslant"), ">=") | {"lor": " or ", "vee": " or "}
_SIGNS |= {"left|": " abs(", "lvert": " abs(", "right|": ")", "rvert": ")"}
_WORDS = (*FUNCTIONS, "max", "min", "det")
_PIECE = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?)\.|\\(?:left|right)\||\\[A-Za-z]+|\\.|\s+|.", re.DOTALL
)
_MATRIX = re.compile(
    r"[\s$]*(?:[A-Z\\][^=+-]*=\s*)?(?:\\left\s*[(\[]\s*)?"
    r"\\begin\{(?:[pb]?matrix\}|array\}\s*\{[clr ]*\})"
    r"(.*)\\end\{\w+\}(?:\s*\\right\s*[)\]])?[\s$.,]*",
    re.DOTALL,
)
_TERM_END = re.compile(r"$|[-+)\]}<>=,.$]|\\(?:right|[bB]igg?r|\}|[lgn]eq?(?:slant)?$)")
ROW_END = r"\\\\\*?(?:\[[^\]]*\])?|\\cr(?![A-Za-z])"


def is_latex(text: str) -> bool:
    return "\\" in text or text.lstrip().startswith("$")


def rows(source: str) -> list[list[str]] | None:
    """The cells of `source`, if it is one matrix. Each is still LaTeX, where that matters."""
    matrix = _MATRIX.fullmatch(source) if len(source) <= limits.FORMULA_CHARACTERS else None
    if not matrix:
        return None

    def cell(text: str) -> str:
        matters = re.search("[A-Za-z]", text) and re.search(r"\^|\w\w", text)
        return f"${text}$" if matters and not is_latex(text) else text

    lines = filter(str.strip, re.split(ROW_END, matrix[1]))
    return [[cell(text.strip()) for text in line.split("&")] for line in lines]


def is_sum(text: str) -> bool:
    """Whether it has a + or - outside all brackets."""
    depth = 0
    for sign in text:
        depth += (sign in "([{") - (sign in ")]}")
        if sign in "+-−" and not depth:
            return True
    return False


def _subscript(text: str) -> str:
    """Such as 12 from {1,2}, 1_2 from {1/2}, and minus1 from {-1}."""
    index = re.sub(r"[\s,]", "", text).replace("/", "_")
    index = {"+": "plus", "-": "minus", "*": "star"}.get(index[:1], index[:1]) + index[1:]
    if not re.fullmatch(r"\w+", index):
        raise InputError(f"the subscript {text[:40]!r} cannot be part of a name")
    return index


class _Reader:
    """With `letters`, each letter is a name by itself, as TeX sets it."""

    def __init__(self, text: str, letters: bool) -> None:
        self.pieces, self.letters, self.depth = _PIECE.findall(text)[::-1], letters, 0

    def peek(self) -> str:
        while self.pieces and self.pieces[-1].isspace():
            self.pieces.pop()
        return self.pieces[-1] if self.pieces else ""

    def until(self, closer: str = "") -> str:
        text = ""
        while self.pieces and self.pieces[-1] != closer:
            piece = self.braced(text) if self.pieces[-1] == "{" else self.piece()
            # It belongs to what stands before it. After an accent, `marks` moves it into place.
            if piece.startswith(("_", "^")) and text.rpartition("_")[2].strip() not in MARKS:
                text = text.rstrip()
            text += piece
        if closer and not self.pieces:
            raise InputError(f"a {closer!r} is missing in the LaTeX")
        del self.pieces[-1:]
        return text

    def braced(self, before: str) -> str:
        """Braces that are no argument. They are not printed, so x{-y} is x - y on the page."""
        is_coloured = r"\color" in self.pieces[-3:-1]
        group, before = self.piece(), before.rstrip()
        inner, after = group[1:-1], self.peek()
        if before.endswith(_WORDS):
            return group
        if not is_sum(inner):
            is_name = re.fullmatch(r"[^\W\d]\w*", inner) and after not in ("^", "_")
            return f" {inner} " if is_name else group
        is_term = before[-1:] in "+([<>=" and _TERM_END.match(after)
        if is_term or after != "^" and (is_coloured or inner[0] in "+-−"):
            return f" {inner} "
        raise InputError(
            f"the braces in {group[:60]} are not printed: write ( ) if they group, or remove them"
        )

    def argument(self, of: str) -> str:
        """A group in braces, or else one letter, digit or command."""
        if self.peek() in ("", "}"):
            raise InputError(f"{of} lacks its argument")
        text = self.piece().strip()
        return text[1:-1].strip() if text.startswith("{") and text.endswith("}") else text

    def word(self, of: str) -> str:
        """An argument whose letters make one name."""
        letters, self.letters = self.letters, False
        text, self.letters = self.argument(of), letters
        return text

    def piece(self) -> str:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"the formula is nested beyond the limit of {limits.NESTING} levels")
        text = self._piece(self.pieces.pop())
        self.depth -= 1
        return text

    def _piece(self, piece: str) -> str:
        if piece == "{":
            inner = self.until("}").strip()
            return f"{{{inner}}}" if inner else ""
        if piece == "_":
            return f"_{_subscript(self.word('_'))} "
        if piece == "^":
            number = ""
            while self.pieces and re.fullmatch(r"\d+\.?\d*", number + self.pieces[-1]):
                number += self.pieces.pop()
            return f"^{{{number or self.argument('^')}}}"
        if piece.startswith("\\"):
            return self.command(piece[1:].removesuffix("."))
        if piece in "&~$":
            return " "
        return f" {piece} " if self.letters and piece.isalpha() else piece

    def command(self, name: str) -> str:
        written = f"\\{name}"
        if name in _FRACTIONS:
            return f"{{({self.argument(written)})/({self.argument(written)})}}"
        if name == "sqrt":
            index = self.pieces.pop() and self.until("]") if self.peek() == "[" else ""
            inner = self.argument(written)
            return f"(({inner})^(1/({index})))" if index else f" sqrt({inner})"
        if name in ("underbrace", "overbrace"):
            inner = self.argument(written)
            if self.peek() in ("_", "^"):
                self.word(self.pieces.pop())
            return f" {inner} "
        if name in ACCENTS:
            return f" {self.word(written)}_{ACCENTS[name]} "
        if _FONTS.fullmatch(name):
            word = self.word(written)
            if word == "e" and self.peek() == "^":
                self.pieces.pop()
                return f" exp({self.argument('^')})"
            return f" {word} "
        if name in _DROPPED:
            self.word(written)
        if name == "textcolor":  # it groups nothing
            return f" {self.argument(written)} "
        if name in _DROPPED or _UNSEEN.fullmatch(name):
            return " "
        if name in LETTERS or name in VARIANTS or name in _WORDS:
            return f" {name} "
        if name in _SIGNS:
            return _SIGNS[name]
        raise InputError(
            f"the LaTeX command {written} is not known here; if it is a macro, write it out"
        )


def as_text(source: str, letters: bool = False) -> str:
    """The formula with its fractions, roots, powers and Greek letters in plain spelling."""
    if len(source) > limits.FORMULA_CHARACTERS:
        raise InputError(f"the formula passes the limit of {limits.FORMULA_CHARACTERS} characters")
    text = _Reader(source, letters).until()
    return re.sub(r"\s+", " ", text).strip().rstrip(",.; ")
