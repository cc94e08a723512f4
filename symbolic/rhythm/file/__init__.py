"""Bars from a file's tempo map."""
