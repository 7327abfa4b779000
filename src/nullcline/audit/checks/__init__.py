"""The checks. Each takes a claim and a route, and gives a finding.

`judge.CHECKS` names the check for each kind of claim. The other modules serve them: `values`,
`setting` and `stretches` at given parameter values, and `implication`, `proofs` and `cases` for
all values.
"""
