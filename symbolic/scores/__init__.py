"""Written music as input: MusicXML.

music21 is not used to read it. It fails on jumps and numerals, and passes over `<forward>`, `<sound>` and bar-repeat
signs without a word.
"""
