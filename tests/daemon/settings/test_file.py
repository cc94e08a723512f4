import re
from pathlib import Path

import pytest

from chordd.daemon.cli.main import build_parser
from chordd.daemon.settings.file import load_settings, template
from chordd.daemon.settings.schema import ROWS, Settings
from chordd.daemon.system import places
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.key import Key


def settings(text, *flags):
    places.create_private(places.settings_path())
    places.settings_path().write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_settings(build_parser("run").parse_args(["run", *flags]))


def test_the_template_changes_nothing_and_all_its_examples_work():
    assert settings(template()) == Settings()
    examples = re.sub(r"(?m)^#(?=\S)", "", template())
    assert settings(examples).key == Key.parse("Eb")
    assert settings(examples, "--instance", "guitar").web == 8766


def test_the_manual_has_every_setting():
    manual = (Path(__file__).parents[3] / "docs/reference/settings.md").read_text()
    table = manual.partition("## All settings")[2].partition("\n## ")[0]
    assert re.findall(r"(?m)^\| `(\w+)` \|", table) == list(ROWS)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_editor_will_do(encoding, line_end):
    text = '# mine\nmidi = "Flügel"\ntempo = 92.5\n'.replace("\n", line_end)
    assert settings(text.encode(encoding)) == Settings(midi="Flügel", tempo=92.5)


def test_flags_win_over_the_instance_which_wins_over_the_rest():
    text = 'thru = true\ntempo = 80\naudio = true\n[instance.bass]\ntempo = 90\nmidi = "pedals"'
    assert settings(text) == Settings(thru=True, tempo=80, audio="default")
    assert settings(text, "--instance", "bass") == Settings("bass", thru=True, tempo=90, midi="pedals", web=0)
    flags = ("--no-thru", "--no-web", "--tempo", "70", "--midi", "keys")
    assert settings(text, *flags) == Settings(tempo=70, midi="keys", web=None)


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        ("channels = [1, 3]", "channels", {1, 3}),
        ("sysex_id = 0x7C", "sysex_id", b"\x7c"),
        ('sysex-id = "00 21 7F"', "sysex_id", b"\x00\x21\x7f"),
        ("carriers = []", "carriers", ()),
        ("web = false", "web", None),
        ('sysex_id = "41h"', "sysex_id", b"\x41"),
        ("sysex_id = 7D  # ours", "sysex_id", b"\x7d"),
        ("sysex_id = 125", "sysex_id", b"\x7d"),
        ('Notation = "Roman"', "notation", "roman"),
        ('export_formats = ["PDF", "MusicXML"]', "export_formats", ("pdf", "musicxml")),
        ('split_after = "2,5"', "split_after", 2.5),
        ('instrument = "B flat"', "instrument", "Bb"),
        ("capo\xa0=\xa02\xa0# it's high", "capo", 2),
        ("transpose = -3", "transpose", -3),
    ],
)
def test_values_can_be_written_as_toml_suggests(line, name, value):
    assert getattr(settings(line), name) == value


def test_a_bare_sysex_id_is_decimal_and_following_the_warning_keeps_it(caplog):
    assert settings("sysex_id = 65").sysex_id == settings('sysex_id = "41"').sysex_id == b"\x41"
    assert 'write "41"' in caplog.text


def test_a_variable_that_is_not_set_is_part_of_the_name(caplog):
    assert (settings('text_file = "$chord.txt"').text_file.name, caplog.text) == ("$chord.txt", "")
    assert settings('text_file = "$NOWHERE/chord.txt"').text_file.parent.name == "$NOWHERE"
    assert "$NOWHERE, which is not set" in caplog.text


def test_an_instance_finds_its_table_in_any_case_but_prefers_its_own():
    assert settings("[instance.Guitar]\ncapo = 2", "--instance", "guitar").capo == 2
    assert settings("[instance.guitar]\ncapo = 1\n[instance.Guitar]\ncapo = 2", "--instance", "guitar").capo == 1


@pytest.mark.parametrize("home", ["~", "$HOME", "${HOME}"])
def test_a_path_may_begin_at_home(home, own_home):
    assert settings(f'export_folder = "{home}/A$AP"').export_folder == own_home / "A$AP"


def test_a_relative_path_counts_from_the_file():
    assert settings('export_folder = "charts"').export_folder == places.settings_path().with_name("charts")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("temp = 90", "no setting 'temp': did you mean 'tempo'"),
        ('notation = "romn"', "notation: 'romn' is not known: did you mean 'roman'"),
        ('engine = "Starck"', "did you mean 'stark'"),
        ('[instance.x]\ncarriers = ["yamha"]', "did you mean 'yamaha'"),
        ("first_cc = 120", "first_cc: '120' will not do: give a whole number from 0 to 114"),
        ("tempo = nan", "tempo: "),
        ('thru = "no"', "write true or false"),
        ("key = true", 'write it as in key = "Eb"'),
        ('sysex_id = "F7"', "not a SysEx ID"),
        ("[midi]\nport = 1", "there is no table [midi]"),
        ("tempo = 92,5", "92.5 for 92,5"),
        ('split_after = "1,200"', "as in 2.5"),
        ("key = Eb", "line 1"),
        ('\nmidi = "Flügel"'.encode("cp1252"), "line 2 is not UTF-8"),
    ],
)
def test_a_mistake_is_named_in_one_line(text, said):
    with pytest.raises(ChorddError) as raised:
        settings(text)
    assert said in str(raised.value)
    assert str(places.settings_path()) in str(raised.value)
    assert "\n" not in str(raised.value)
