import pytest

from chordd.symbolic.midi.smf_markers import marked_sections


@pytest.mark.parametrize(
    ("markers", "apart_s", "sections"),
    [
        ("Intro|Verse 1|Chorus|Sax|Verse 2", 16, "Intro|Verse 1|Chorus|Sax|Verse 2"),
        ("Setup|loopStart|VERSE|Marker 02|C|Am|Chorus|End", 16, "VERSE|Chorus"),
        ("Intro|A|B|A2|C", 16, "Intro|A|B|A2|C"),
        ("A|B|A|B", 16, "A|B|A|B"),
        ("A|B|A|B", 2, ""),
        ("A|B|C#m|N.C.", 16, ""),
        ("C|F|G", 16, ""),
        ("door slams|fix this|Marker 3", 16, ""),
        ("Aメロ|サビ", 16, "Aメロ|サビ"),
    ],
)
def test_only_markers_that_name_sections_count(markers, apart_s, sections):
    found = marked_sections([(at * apart_s, text.encode()) for at, text in enumerate(markers.split("|"))])
    assert "|".join(mark.text for mark in found) == sections
