"""The most that chordd takes, as docs/reference/limits.md states it. Each lies above what players really bring."""

MIDI_FILE_BYTES = 16_000_000  # a long, dense song is under 0.5 MB
MIDI_HOURS = 48
MIDI_NOTES = 750_000  # a day and a night of unbroken piano, at eight notes a second, are 691,200
MIDI_MESSAGES = 2_500_000  # of every kind, so two for each note
MIDI_TRACKS = 65_535  # all that a header can count
AUDIO_HOURS = 8
PIPED_SOUND_BYTES = 12_000_000_000  # as many hours of stereo at 48 kHz and 32 bits
SCORE_BYTES = 10_000_000  # unpacked; a song for piano is about 1 MB
BARS = 100_000  # 48 hours of 4/4 at 120 are 86,400
BEATS = 500_000
WORDS_BYTES = 1_000_000  # a song timed by the syllable is about 20 kB
WORDS_LINES = 2_000
WORDS_LINE_CHARACTERS = 300
