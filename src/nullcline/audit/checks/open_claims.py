"""Claims that cannot be checked."""

from nullcline.audit.claim import Claim
from nullcline.audit.finding import Finding, Route


def left_open(claim: Claim, route: Route) -> Finding:
    """A claim is undecided if the paper leaves out what is needed to check it."""
    return Finding("undecided", "exact", "", "nothing", note=claim.text("lacks"))
