"""Bars from a DAW, by its transport or its MIDI clock."""
