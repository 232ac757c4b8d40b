"""The primal network simplex for minimum-cost flow."""
