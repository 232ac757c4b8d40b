"""The network simplex for maximum flow, under the smallest-label rule."""
