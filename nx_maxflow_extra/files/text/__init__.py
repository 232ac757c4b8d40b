"""Bytes to text, and text to numbers and names, whatever the format."""
