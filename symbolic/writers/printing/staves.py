"""Have Verovio engrave the staves of a MusicXML score, and hand each over as a plain drawing with no text in it."""

import re
from collections.abc import Iterator, Sequence
from importlib.resources import files
from math import ceil
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import verovio

from chordd.symbolic.errors import ChorddError

_UNITS_PER_MM = 100  # in Verovio's drawings; its options are in tenths of a millimetre
_SPACE_MM = 1.7  # between the lines of a staff
_STAND_IN_MM = 2.95  # the width of an "m" in a chord symbol as Verovio sets it
_LETTER_MM = 1.05  # and that of an "i" in a syllable
_OPTIONS = {
    "breaks": "line",
    "header": "none",
    "footer": "none",
    "mnumInterval": 0,
    "minLastJustification": 0.45,
    "pageHeight": 60000,
    "pageMarginLeft": 0,
    "pageMarginRight": 0,
    "unit": 5 * _SPACE_MM,
    "svgRemoveXlink": True,
}
_SVG = "{http://www.w3.org/2000/svg}"
_OURS = {"harm", "verse", "mNum", "placeholder"}  # classes that are left out of the drawing
_PLACE = re.compile(r"(-?[0-9.]+)[, ]+(-?[0-9.]+)")


class Measure(NamedTuple):
    left: float
    right: float
    symbols: list[float]  # where each begins
    syllables: list[float]  # the middle of each note that has one


class Staff(NamedTuple):
    """Places are from the drawing's top left corner."""

    svg: bytes
    width: float
    height: float
    top_line: float
    measures: list[Measure]


def engraved(
    score: str, symbol_widths: Sequence[float], syllable_widths: Sequence[float], width: float
) -> Iterator[Staff]:
    """One staff for each line of the score, with room for chord symbols and syllables of these widths."""
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files("verovio") / "data"))  # the default holds only in the thread that imported it
    toolkit.setOptions({**_OPTIONS, "pageWidth": round(10 * width)})
    if not toolkit.loadData(_notes_only(score, symbol_widths, syllable_widths)):
        raise ChorddError("the tune could not be engraved: export a .musicxml file, or leave out --melody")
    for page in range(1, toolkit.getPageCount() + 1):
        drawing = ElementTree.fromstring(toolkit.renderToSVG(page))
        glyphs = {f"#{glyph.get('id')}": glyph for glyph in drawing.iterfind(f"{_SVG}defs/*")}
        for system in _of_class(drawing, "system"):
            yield _staff(system, glyphs, width)


def _notes_only(score: str, symbol_widths: Sequence[float], syllable_widths: Sequence[float]) -> str:
    """Words and brackets are set in the chart's own type. A symbol or a syllable only keeps its room, by a stand-in."""
    tree = ElementTree.fromstring(score)
    if tree.find(".//print[@new-system]") is None:  # given no break at all, Verovio makes its own
        next(tree.iter("measure")).insert(0, Element("print", {"new-system": "yes"}))
    for parent in (*tree.iter("measure"), *tree.iter("barline")):
        parent[:] = [child for child in parent if child.tag not in ("direction", "ending")]
    for harmony, width in zip(list(tree.iter("harmony")), symbol_widths, strict=True):
        offset = harmony.findall("offset")
        harmony.clear()
        SubElement(SubElement(harmony, "root"), "root-step").text = "C"
        SubElement(harmony, "kind", text="m" * max(ceil(width / _STAND_IN_MM) - 1, 1)).text = "minor"
        harmony.extend(offset)
    for lyric, width in zip(list(tree.iter("lyric")), syllable_widths, strict=True):
        lyric.clear()
        SubElement(lyric, "text").text = "i" * ceil(width / _LETTER_MM)
    return ElementTree.tostring(tree, "unicode")


def _of_class(parent: Element, name: str) -> list[Element]:
    return parent.findall(f".//{_SVG}g[@class='{name}']")


def _shapes(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag != f"{_SVG}g":
            yield Element(child.tag.removeprefix(_SVG), child.attrib)
        elif _OURS.isdisjoint(child.get("class", "").split()):
            yield from _shapes(child)


def _places(shape: Element) -> list[tuple[float, float]]:
    text = shape.get("d") or shape.get("points") or shape.get("transform", "").partition("scale")[0]
    return [(float(x) / _UNITS_PER_MM, float(y) / _UNITS_PER_MM) for x, y in _PLACE.findall(text)]


def _staff(system: Element, glyphs: dict[str, Element], width: float) -> Staff:
    measures, top_line = [], 0.0
    for measure in _of_class(system, "measure"):
        (left, top_line), (right, _) = _places(_of_class(measure, "staff")[0][0])
        symbols = [float(harm[0].get("x", 0)) / _UNITS_PER_MM for harm in _of_class(measure, "harm")]
        heads = (_of_class(note, "notehead")[0][0] for note in _of_class(measure, "note") if _of_class(note, "verse"))
        measures.append(Measure(left, right, symbols, [_places(head)[0][0] + 0.6 * _SPACE_MM for head in heads]))
    shapes = list(_shapes(system))
    heights = [y for shape in shapes for _, y in _places(shape)]
    top = min(min(heights) - 0.8 * _SPACE_MM, top_line - 1.6 * _SPACE_MM)  # a glyph reaches beyond its origin
    height = max(max(heights) + 0.8 * _SPACE_MM, top_line + 5.8 * _SPACE_MM) - top
    box = f"0 0 {width * _UNITS_PER_MM:.0f} {height * _UNITS_PER_MM:.0f}"
    svg = Element("svg", xmlns=_SVG.strip("{}"), viewBox=box)
    group = SubElement(svg, "g", transform=f"translate(0, {-top * _UNITS_PER_MM:.0f})", fill="black")
    for shape in shapes:
        if shape.tag == "use":
            for outline in glyphs[shape.attrib["href"]]:
                transform = f"{shape.get('transform', '')} {outline.get('transform', '')}"
                SubElement(group, "path", d=outline.attrib["d"], transform=transform)
        else:
            shape.attrib.pop("id", None)
            shape.attrib |= {"stroke": "black"} if "stroke-width" in shape.attrib else {}
            group.append(shape)
    return Staff(ElementTree.tostring(svg), width, height, top_line - top, measures)
