"""The real Ardour with no display: a project with one track, played through its Lua shell or bounced.

It runs on a JACK server, or with none on its own dummy driver.
"""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree as ET

import mido
import soundfile

from chordd.symbolic.rhythm.grid import Meter
from tests.rig.waiting import PATIENCE_S, wait_for

RATE_HZ = 48000
_TICKS = 1920  # Ardour's, to a quarter note
_SUPERCLOCKS = 282240000  # its own unit of time, to a second
_RETRIES = 2  # on a busy machine JACK may throw Ardour out as it loads, and hang
_SCANNER = Path("/usr/lib/ardour7/ardour-vst3-scanner")

_MIDI_TRACK = """
local one = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
Session:new_midi_track(one, one, false, ARDOUR.PluginInfo(), nil, nil, 1, "Keys", ARDOUR.PresentationInfo.max_order,
    ARDOUR.TrackMode.Normal, false)
"""
_AUDIO_TRACK = """
Session:new_audio_track(2, 2, nil, 1, "Keys", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false, false)
"""
_PLUGIN = """
local plugin = ARDOUR.LuaAPI.new_plugin(Session, "chordd", ARDOUR.PluginType.{kind}, "")
assert(not plugin:isnil())
assert(Session:route_by_name("Keys"):add_processor_by_index(plugin, 0, nil, true) == 0)
plugin = nil
"""
_MAKE = """
create_session(arg[1], "song", {rate_hz})
{track}
local map, at = Temporal.TempoMap.write_copy(), Temporal.timepos_t.from_ticks
{marks}
Temporal.TempoMap.update(map)
map = nil
Session:save_state("", false, false, false, false, false)
close_session()
"""
_TO_THE_PORT = 'assert(Session:route_by_name("Keys"):output():midi(0):connect("chordd:in") == 0)\n'
_BY_TRANSPORT = "Session:cfg():set_external_sync(true)"
_BY_CLOCK = """
ARDOUR.config():set_send_midi_clock(true)
assert(AudioEngine:get_port_by_name("MIDI Clock out"):connect("chordd:in") == 0)
"""
_PLAY = """
load_session(arg[1], "song")
{wiring}
io.open(arg[1] .. "/loaded", "w"):close()
local user = ARDOUR.TransportRequestSource.TRS_UI
sleep(0.5)
Session:request_locate({start}, false, ARDOUR.LocateTransportDisposition.MustStop, user)
sleep(1)
if {loops} > 0 then Session:request_play_loop(true, true) else Session:request_roll(user) end
local deadline, loops, last = os.time() + {patience_s}, 0, 0
while loops < {loops} or last < {end} do
    assert(os.time() < deadline)
    sleep(0.01)
    local now = Session:transport_sample()
    if now < last - {rate_hz} then loops = loops + 1 end
    last = now
end
Session:request_stop(false, false, user)
sleep(0.4)
io.open(arg[1] .. "/played", "w"):close()
close_session()
"""
_FOLLOW_JACK = """<Ardour><TransportMasters current="JACK Transport">
<TransportMaster type="Engine" name="JACK Transport"/><TransportMaster type="MTC" name="MTC"/>
</TransportMasters></Ardour>"""


class Ardour:
    """`meters` and `tempos` hold from each bar on; a tempo counts quarter notes, and a pair is a ramp to the next.

    The track holds `chords`, the pitches that last through each bar from 1, or else the stereo `sound`. `plugin` is
    LV2 or VST3, from the user's own folders. Places are in bars, and may have a fraction.
    """

    def __init__(self, program, jack, folder, meters, tempos, chords=(), sound=None, plugin=None):
        self._program, self._jack, self._folder = program, jack, folder
        self._meters, self._tempos = {bar: Meter.parse(text) for bar, text in meters.items()}, tempos
        self._song = folder / "song"
        track = (_MIDI_TRACK if chords else _AUDIO_TRACK) + (_PLUGIN.format(kind=plugin) if plugin else "")
        if plugin == "VST3":  # the Lua shell knows only what has been scanned
            libraries = {"LD_LIBRARY_PATH": str(_SCANNER.parent)}
            self._run(_SCANNER, Path.home().joinpath(".vst3", "chordd.vst3").resolve(), environment=libraries)
        self._lua(_MAKE.format(rate_hz=RATE_HZ, track=track, marks="\n".join(self._marks())), "song.ardour")
        tree = ET.parse(self._song / "song.ardour")  # the Lua shell cannot import a file
        tree.getroot().set("id-counter", "9100")
        if chords:
            self._add_notes(tree, chords)
        else:
            self._add_sound(tree, sound)
        tree.write(self._song / "song.ardour")

    def play(self, first_bar, end_bar, *, by=None, loop=None):
        """`by` is "clock" or "transport", for notes through `chordd:in`. It goes round a `loop` once, and then on."""
        if by == "transport":
            settings = Path(os.environ["XDG_CONFIG_HOME"], "ardour7", "config")
            settings.parent.mkdir(exist_ok=True)
            settings.write_text(_FOLLOW_JACK)
        if loop:
            self._add_range("IsAutoLoop", *loop)
        wiring = _TO_THE_PORT + (_BY_CLOCK if by == "clock" else _BY_TRANSPORT) if by else ""
        start, end = (round(self._time_s(bar) * RATE_HZ) for bar in (first_bar, end_bar))
        facts = {"loops": int(bool(loop)), "patience_s": round(3 * PATIENCE_S), "rate_hz": RATE_HZ}
        self._lua(_PLAY.format(start=start, end=end, wiring=wiring, **facts), "played")

    def bounce(self, end_bar):
        """Export the master bus as fast as it goes, and return its sound."""
        self._add_range("IsSessionRange", 1, end_bar)
        result = self._folder / "bounce.wav"
        said = self._run("ardour7-export", "-b", "float", "-o", result, self._song, "song")
        assert result.exists(), said
        return soundfile.read(result, dtype="float32")[0]

    def _spans(self, marks, end):
        starts = list(marks)
        return zip(starts, [*starts[1:], end], marks.values(), strict=True)

    def _quarters(self, bar):
        return sum(max(min(end, bar) - start, 0) * m.bar_quarters for start, end, m in self._spans(self._meters, bar))

    def _ticks(self, bar):
        return round(self._quarters(bar) * _TICKS)

    def _time_s(self, bar):
        spans = ((start, min(end, bar), bpm) for start, end, bpm in self._spans(self._tempos, bar) if start < bar)
        return sum((self._quarters(end) - self._quarters(start)) * 60 / bpm for start, end, bpm in spans)

    def _marks(self):
        for bar, meter in self._meters.items():
            yield f"map:set_meter(Temporal.Meter({meter.numerator}, {meter.denominator}), at({self._ticks(bar)}))"
        for bar, bpm in self._tempos.items():
            first, last = bpm if isinstance(bpm, tuple) else (bpm, bpm)
            yield f"map:set_tempo(Temporal.Tempo({first}, {last}, 4), at({self._ticks(bar)}))"

    def _lua(self, script, result):
        backend = '"JACK", "ardour"' if self._jack else '"None (Dummy)", "Unit-Test"'
        path = self._folder / "script.lua"
        path.write_text(f'AudioEngine:set_backend({backend}, "")\n{script}')
        said = self._run(self._program, "-X", path, self._song)
        for _ in range(_RETRIES):
            if self._jack and not (self._song / ("loaded" if result == "played" else result)).exists():
                self._jack.stop()
                self._jack.start()
                if result == "played":
                    wait_for(lambda: "chordd:in" in self._jack.ports(), "the daemon's return")
                else:
                    shutil.rmtree(self._song, ignore_errors=True)
                said = self._run(self._program, "-X", path, self._song)
        assert (self._song / result).exists(), said

    def _run(self, *command, environment=None):
        # On one core and as a batch job, its threads do not overtake each other in asking things of the server.
        calmly = ("taskset", "-c", min(os.sched_getaffinity(0)), "chrt", "-b", 0)
        return subprocess.run(
            list(map(str, (*calmly, *command))),
            env=os.environ | (self._jack.environment if self._jack else {}) | (environment or {}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=6 * PATIENCE_S,
        ).stdout

    def _add_range(self, kind, first_bar, end_bar):
        tree = ET.parse(self._song / "song.ardour")
        edges = {"start": f"b{self._ticks(first_bar)}", "end": f"b{self._ticks(end_bar)}"}
        ET.SubElement(tree.find("Locations"), "Location", {"id": "9010", "name": "range", "flags": kind, **edges})
        tree.write(self._song / "song.ardour")

    def _add_notes(self, tree, chords):
        track = mido.MidiTrack()
        for bar, pitches in enumerate(chords, 1):
            ticks = self._ticks(bar + 1) - self._ticks(bar)
            for kind, wait in (("note_on", 60 * (bar > 1)), ("note_off", ticks - 60)):
                track += [mido.Message(kind, note=p, velocity=90, time=wait * (p == pitches[0])) for p in pitches]
        files = self._song / "interchange" / "song" / "midifiles"
        mido.MidiFile(type=0, ticks_per_beat=_TICKS, tracks=[track]).save(files / "keys.mid")
        source = {"name": "keys.mid", "type": "midi", "flags": "Writable", "id": "9000", "origin": ""}
        ET.SubElement(tree.find("Sources"), "Source", source)
        region = {"name": "keys", "id": "9002", "type": "midi", "start": "b0", "source-0": "9000"}
        region |= {"master-source-0": "9000", "length": f"b{self._ticks(len(chords) + 1)}@b0"}
        ET.SubElement(tree.find("Playlists/Playlist"), "Region", region)

    def _add_sound(self, tree, sound):
        soundfile.write(self._song / "interchange" / "song" / "audiofiles" / "keys.wav", sound, RATE_HZ, "FLOAT")
        region = {"name": "keys", "id": "9002", "type": "audio", "start": "a0", "channels": "2"}
        region |= {
            "length": f"a{len(sound) * _SUPERCLOCKS // RATE_HZ}@a0",
            "fade-in-active": "0",
            "fade-out-active": "0",
        }
        for channel in range(2):
            number = str(9000 + channel)
            source = {"name": "keys.wav", "type": "audio", "flags": "", "id": number, "channel": str(channel)}
            ET.SubElement(tree.find("Sources"), "Source", source | {"origin": ""})
            region |= {f"source-{channel}": number, f"master-source-{channel}": number}
        ET.SubElement(tree.find("Playlists/Playlist"), "Region", region)
