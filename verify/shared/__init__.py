"""What the checkers of several algorithms share."""
