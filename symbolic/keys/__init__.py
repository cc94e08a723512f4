"""The key of the music: `live` follows it as the chords come, and `final` finds it with hindsight."""
