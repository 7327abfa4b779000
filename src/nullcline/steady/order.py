"""Names that go by a place in an order, as the interior point with the smallest x does."""

from collections.abc import Iterable

from nullcline.base.tolerances import NEGLIGIBLE
from nullcline.exact import balls
from nullcline.model.model import Model
from nullcline.steady.types import Equilibrium


def names_among(model: Model, point: Equilibrium, others: Iterable[Equilibrium]) -> tuple[str, ...]:
    """The names that `point` has, and those that it takes from its place among `others`.

    Only points that meet the rest of a name's condition are counted. Ties share a place.
    """
    rivals = list(others)

    def has_place(name: str) -> bool:
        rank, condition = model.ranks[name], model.named[name].value
        own = rank.sign * point.state[rank.variable]
        ahead = sum(
            rank.sign * other.state[rank.variable] < own - NEGLIGIBLE * abs(own)
            for other in rivals
            if balls.fits(condition, other.values(model))
        )
        return ahead + 1 == rank.place and balls.fits(condition, point.values(model))

    return tuple(k for k in model.named if (has_place(k) if k in model.ranks else k in point.names))
