"""What integration decides: trajectories, cycles, manifolds, fates, basins and exponents."""
