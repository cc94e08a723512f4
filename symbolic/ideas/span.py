"""A part of a take, in its own seconds."""

from typing import NamedTuple


class Span(NamedTuple):
    start_s: float
    end_s: float

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    def opening(self, length_s: float) -> "Span":
        return Span(self.start_s, min(self.end_s, self.start_s + length_s))
