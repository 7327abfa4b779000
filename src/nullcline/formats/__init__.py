"""Model files in TOML, XPPAUT and SBML, in and out."""
