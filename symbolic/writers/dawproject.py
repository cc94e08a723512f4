"""A DAWproject 1.0, for Bitwig, Studio One and Cubase: tempo and metre, the sections, and a clip for each chord.

Its bars are those of the exported MIDI file. Times are in quarter notes.
"""

import io
import zipfile
from collections.abc import Iterator
from fractions import Fraction
from importlib.metadata import version
from itertools import groupby
from xml.etree import ElementTree as ET

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.theory.voicing import plain_voicing
from chordd.symbolic.writers.project import Project

_VELOCITY = 80 / 127


def write(chart: Chart) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, root in (("metadata.xml", _metadata(chart)), ("project.xml", _project(Project(chart)))):
            ET.indent(root)
            text = ET.tostring(root, "UTF-8", xml_declaration=True)
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # with no date, so that it repeats
    return data.getvalue()


def _element(tag: str, /, *children: ET.Element, **attributes: str | float | Fraction) -> ET.Element:
    texts = {
        name: f"{float(value):.6f}" if isinstance(value, float | Fraction) else str(value)
        for name, value in attributes.items()
    }
    element = ET.Element(tag, texts)
    element.extend(children)
    return element


def _metadata(chart: Chart) -> ET.Element:
    title = _element("Title")
    title.text = chart.title
    return _element("MetaData", title)


def _project(project: Project) -> ET.Element:
    tempos = [(tempo.quarters, round(60 / tempo.quarter_s, 3)) for tempo in project.tempos().tempos]
    meters = [next(bars) for _, bars in groupby(project.bars, lambda bar: bar.meter)]
    signatures = [{"numerator": bar.meter.numerator, "denominator": bar.meter.denominator} for bar in meters]
    markers = [_element("Marker", time=start, name=name) for start, name in project.sections()]
    transport = _element(
        "Transport",
        _element("Tempo", id="tempo", name="Tempo", unit="bpm", value=tempos[0][1]),
        _element("TimeSignature", id="meter", **signatures[0]),
    )
    clips = _element("Lanes", _element("Clips", *_clips(project)), track="chords")
    arrangement = _element("Arrangement", _element("Lanes", clips, timeUnit="beats"))
    if markers:
        arrangement.append(_element("Markers", *markers, timeUnit="beats"))
    if len(tempos) > 1:
        points = (_element("RealPoint", time=start, value=bpm, interpolation="hold") for start, bpm in tempos)
        target = _element("Target", parameter="tempo")
        arrangement.append(_element("TempoAutomation", target, *points, unit="bpm", timeUnit="beats"))
    if len(meters) > 1:
        points = (
            _element("TimeSignaturePoint", time=b.start, **own) for b, own in zip(meters, signatures, strict=True)
        )
        target = _element("Target", parameter="meter")
        arrangement.append(_element("TimeSignatureAutomation", target, *points, timeUnit="beats"))
    application = _element("Application", name="chordd", version=version("chordd"))
    return _element("Project", application, transport, _tracks(), arrangement, version="1.0")


def _tracks() -> ET.Element:
    chords = _element("Channel", id="chords-channel", role="regular", audioChannels=2, destination="master-channel")
    master = _element("Channel", id="master-channel", role="master", audioChannels=2)
    return _element(
        "Structure",
        _element("Track", chords, id="chords", name="Chords", contentType="notes", loaded="true"),
        _element("Track", master, id="master", name="Master", contentType="audio notes", loaded="true"),
    )


def _clips(project: Project) -> Iterator[ET.Element]:
    for start, end, symbol, _ in project.regions():
        if symbol.chord:
            notes = (
                _element("Note", time=0.0, duration=end - start, channel=0, key=pitch, vel=_VELOCITY)
                for pitch in plain_voicing(symbol.chord)
            )
            content = _element("Notes", *notes)
            yield _element("Clip", content, name=symbol.name, time=start, duration=end - start, playStart=0.0)
