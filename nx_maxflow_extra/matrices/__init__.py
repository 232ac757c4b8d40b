"""Transport and assignment from a matrix of costs."""
