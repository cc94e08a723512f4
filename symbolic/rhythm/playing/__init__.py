"""Bars from the playing alone."""
