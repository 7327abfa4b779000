"""Where orbits end: attractors, basins, maps and orbit diagrams."""
