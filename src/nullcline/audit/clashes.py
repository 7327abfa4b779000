"""A claim in which a name of the paper's may stand for the word of ours that it hides."""

import re
from typing import NamedTuple

from nullcline.audit import vetting
from nullcline.audit.claim import CONDITIONS, Claim
from nullcline.model import arithmetic, names
from nullcline.model.tokens import plain, tokenize

_JOINS = re.compile(r"(\b(?:and|or|not)\b)")


class Clash(NamedTuple):
    """`claim` has our meaning for `words`. If `mixed`, its conditions use others of our c1, c2."""

    claim: Claim
    words: list[str]
    mixed: bool

    @property
    def note(self) -> str:
        ours = ", ".join(self.claim.language.spellings[word] for word in self.words)
        return (
            f"The paper's own {', '.join(self.words)} hides our word of that name, and the verdict "
            f"turns on which is meant. Write {ours} for ours; for the paper's, rename it."
        )


def _doubtful(claim: Claim, key: str, part: str) -> set[str]:
    """The hidden words in one comparison or formula, unless it plainly uses them as the paper's.

    It does so if it has other names of the paper's, or sets them against a number.
    """
    language, tokens = claim.language, tokenize(part)
    used = {names.canonical(token.text) for token in tokens if token.kind == "name"}
    own = {*claim.context.model.scope, *language.definitions}
    used -= {*arithmetic.FUNCTIONS, *language.calls} - language.hidden - own
    others = used - language.hidden
    if claim.kind == "characteristic":
        used.discard(names.canonical(claim.text("unknown") or "lambda"))
    numbers = any(float(token.text) for token in tokens if token.kind == "number")
    could_be_ours = used <= language.words.keys() and (others or not (numbers or key == "formula"))
    return used & language.hidden - set(claim.context.symbols) if could_be_ours else set()


def clash(claim: Claim) -> Clash | None:
    """The claim with our meanings, if it could have them."""
    language, words, keys = claim.language, set(), {}
    for key in (*CONDITIONS, "quantity", "formula") if language.hidden else ():
        if isinstance(text := claim.keys.get(key), str):
            parts = _JOINS.split(plain(text))
            for k, part in enumerate(parts):
                for word in _doubtful(claim, key, part):
                    words.add(word)
                    parts[k] = re.sub(
                        rf"(?<![^\W\d]){word}\b(?!\(\))", language.spellings[word], parts[k]
                    )
            keys[key] = "".join(parts)
    ours = claim.changed(**keys).without("kinder")
    if not words or vetting.errors(ours):
        return None
    used = {w for key in CONDITIONS for w in re.findall(r"\bc\d+\b", plain(claim.text(key)))}
    return Clash(ours, sorted(words), bool(used & language.words.keys() - language.hidden))
