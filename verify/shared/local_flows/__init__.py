"""What the checkers of the engine for many small flows share."""
