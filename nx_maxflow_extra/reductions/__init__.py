"""Restatements of an instance, which never solve and never word an error."""
