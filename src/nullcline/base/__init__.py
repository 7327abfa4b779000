"""What every layer uses: errors, tables, progress, safe writing and tolerances."""
