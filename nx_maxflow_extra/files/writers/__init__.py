"""Writes solutions, and any file whole or not at all."""
