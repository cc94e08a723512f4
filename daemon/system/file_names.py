"""Titles as parts of the names of files."""

import unicodedata


def words_of(title: str) -> list[str]:
    """Runs of letters and digits, with their marks: Hindi and Thai write vowels so, and a regex's `\\w` drops them."""
    kept = (sign if sign == "_" or unicodedata.category(sign)[0] in "LMN" else " " for sign in title)
    return "".join(kept).split()
