"""The checks. Each takes a claim and a route, and gives a finding."""
