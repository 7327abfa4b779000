"""Text and TOML as people save them, and checked access to what they hold."""

import codecs
import json
import numbers
import re
import tomllib
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from nullcline.base.errors import InputError
from nullcline.model import arithmetic, beyond, limits, names, parser

FORMAT = 1
# Each repair parses the file again, so a long file gets fewer of them.
REPARSED_CHARACTERS = 20 * limits.FILE_BYTES
MOST_REPAIRS = 1_000
LONGEST_REPAIRED = 2_000  # characters in a line; the patterns are slow on longer ones

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRING = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        # A letter above ASCII that stands alone is a Greek symbol, not part of a Western word.
        greek = re.search(rb"(?<![A-Za-z\xc0-\xff])[\xe1-\xf6\xf8\xf9](?![A-Za-z\xc0-\xff])", data)
        if re.search(rb"[\xc0-\xff]{4}", data) and not greek:  # a word in some other alphabet
            raise
        return data.decode("cp1253" if greek else "cp1252")


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16, UTF-32 or a Western or Greek Windows code page."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file passes the limit of {limits.FILE_BYTES:,} bytes")
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        raise InputError("the encoding is not recognised; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _repair(line: str) -> str:
    """A line that TOML refuses, with its unusual keys and typeset numbers put in quotes."""
    key = re.match(r"\s*([^\s=\"'#\[][^=\"#]*?)\s*=", line)
    if key and re.search(r"['\\{^/]", key[1]):  # such as x', dx/dt or \dot{x}
        return json.dumps(key[1], ensure_ascii=False) + line[key.end(1) :]

    def mend(match: re.Match[str]) -> str:
        if match["curly"] is not None:
            return f'"{match["curly"]}"'
        word = match["word"]
        if word is None:
            return " " if match["space"] else match[0]
        if line[match.end() :].lstrip().startswith("="):
            return (
                word
                if re.fullmatch(r"[\w.-]+", word, re.ASCII)
                else json.dumps(word, ensure_ascii=False)
            )
        typeset = re.fullmatch(r"[-+−–]?[\d.].*", word) and re.search(r"^\.|\.$|[^\d.eE+_-]", word)
        return f'"{word}"' if typeset else word

    pattern = (
        rf"{_STRING}|#.*|[“”](?P<curly>[^“”\"]*)[“”]|(?P<space>[^\S \t])"
        r"|(?P<word>[^\s=,\[\]{}#\"']+(?: ?[×·] ?10[^\s,\]}#]*)?)"
    )
    return re.sub(pattern, mend, line)


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file, with decimals exactly as written."""
    text = read_text(path)
    lines = text.split("\n")
    if re.search(r"(?:\.[\w\"' \t-]{1,64}){40}", text):  # TOML parsers are quadratic in these
        raise InputError(f"a dotted key is nested beyond the limit of {limits.NESTING} levels")
    repairs = min(REPARSED_CHARACTERS // max(len(text), 1), MOST_REPAIRS)
    while True:
        try:
            return tomllib.loads("\n".join(lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            at = re.search(r"line (\d+)", str(error))
            index = int(at[1]) - 1 if at else len(lines) - 1
            line = lines[index]
            unquoted = re.sub(_STRING, '""', line[:LONGEST_REPAIRED])
            if comma := re.search(r"=\s*[-−]?(\d+),(\d+)", unquoted):
                cause = f"{comma[1]},{comma[2]} has a comma; write {comma[1]}.{comma[2]}"
                raise InputError(f"line {index + 1}: {cause}") from None
            lines[index] = _repair(line) if len(line) < LONGEST_REPAIRED else line
            if lines[index] == line and re.search(r'"[^"]*\\[^"\\]', line[:LONGEST_REPAIRED]):
                mended = re.sub(r'"([^"]*\\[^"]*)"', r"'\1'", line[:LONGEST_REPAIRED].strip())
                raise InputError(f"line {index + 1}: {beyond.backslashes(mended)}") from None
            repairs -= 1
            if lines[index] == line or repairs < 0:
                raise InputError(
                    f"line {index + 1}: not valid TOML: {error}, in {line.strip()[:80]!r}. "
                    'Each key is given once, and formulas and words go in "straight quotes"'
                ) from None
        except (RecursionError, ValueError, ArithmeticError):
            raise InputError("a value passes the limits on nesting or digits") from None


def table(value: object, allowed: Collection[str] | None = None) -> dict[str, Any]:
    """`value` as a table, whose keys must be among `allowed`."""
    if not isinstance(value, dict):
        raise InputError("a table of name = value pairs is needed")
    for key in value:
        if allowed is not None and key not in allowed:
            raise names.unknown(key, allowed, "key")
    return value


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("text in quotes is needed")
    return value


def listed(value: object) -> list[Any]:
    """A list; a single item stands for the list of it alone."""
    return value if isinstance(value, list) else [value]


def source(value: object) -> str:
    """The text of a formula, which may be a bare number."""
    is_number = isinstance(value, int | Decimal) and not isinstance(value, bool)
    return str(value) if is_number else text(value)


def number(value: object) -> Fraction:
    """An exact number. A float stands for the decimal that Python prints for it."""
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"a number is needed, not {str(value)[:40]!r}")
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str):
        try:
            parsed = parser.formula(value, {}).value
        except InputError as error:
            cause = "" if "unknown name" in str(error) else f" ({error})"
            raise InputError(f"{value[:40]!r} is not a number{cause}") from None
        if not parsed.is_Rational:
            raise InputError(f"{value[:40]!r} is not a decimal or a fraction")
        exact = Fraction(parsed.p, parsed.q)
    else:
        exact = arithmetic.decimal(str(value))
    if abs(exact) > 10**limits.DECIMAL_EXPONENT:
        raise InputError(f"a number passes the limit of 1e±{limits.DECIMAL_EXPONENT}")
    return exact


def check_format(document: dict[str, Any]) -> None:
    version = document.get("format", FORMAT)
    if version != FORMAT:
        raise InputError(f"format {version} is unknown; this release reads format {FORMAT}")
