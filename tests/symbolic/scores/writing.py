"""Small MusicXML scores for tests, written as music."""

import re

FORWARD = '<barline location="left"><repeat direction="forward"/></barline>'


def backward(times=2):
    return f'<barline location="right"><repeat direction="backward" times="{times}"/></barline>'


def chord(notes, beats=4, more=""):
    pitches = (
        f"<pitch><step>{note[0]}</step><alter>{note.count('#')}</alter><octave>{note[-1]}</octave></pitch>"
        for note in notes.split()
    )
    return "".join(
        f"<note>{'<chord/>' * bool(at)}{pitch}<duration>{beats}</duration>{more}</note>"
        for at, pitch in enumerate(pitches)
    )


def rest(beats=4):
    return f"<note><rest/><duration>{beats}</duration></note>"


def symbol(root, kind="major", text=None, degrees="", more="", attributes=""):
    """`degrees` are as in "add 7 -1, subtract 3 0"."""
    alter = root.count("#") - root.count("b")
    changes = "".join(
        f"<degree><degree-value>{value}</degree-value><degree-alter>{by}</degree-alter>"
        f"<degree-type>{how}</degree-type></degree>"
        for how, value, by in (each.split() for each in degrees.split(",") if each)
    )
    head = f"<root><root-step>{root[0]}</root-step><root-alter>{alter}</root-alter></root>"
    printed = "" if text is None else f' text="{text}"'
    return f"<harmony {attributes}>{head}<kind{printed}>{kind}</kind>{changes}{more}</harmony>"


def direction(printed, sound=""):
    return f"<direction><direction-type>{printed}</direction-type>{sound and f'<sound {sound}/>'}</direction>"


def key(fifths, mode=""):
    return f"<key><fifths>{fifths}</fifths>{mode and f'<mode>{mode}</mode>'}</key>"


def score(*bars, attributes="", title="Sketch", tempo='<sound tempo="60"/>'):
    time = "<time><beats>4</beats><beat-type>4</beat-type></time>"
    first = f"<attributes><divisions>1</divisions>{time}{attributes}</attributes>{tempo}"
    measures = "".join(f'<measure number="{at + 1}">{first * (not at)}{bar}</measure>' for at, bar in enumerate(bars))
    parts = '<part-list><score-part id="P1"><part-name>Piano</part-name></score-part></part-list>'
    work = f"<work><work-title>{title}</work-title></work>"
    return f'<score-partwise>{work}{parts}<part id="P1">{measures}</part></score-partwise>'


def signed(bar, music, *, sounds=True):
    """A bar with the signs in a text such as `{ [1,2 S x ] }3 "D.S. al Coda"`. S is a segno, and Q a coda sign."""
    before, after = "", ""
    for sign in re.findall(r'"[^"]*"|\S+', bar):
        if sign == "{":
            before += FORWARD
        elif sign[0] == "}":
            after += backward(sign[1:] or 2)
        elif sign[0] == "[":
            before += f'<barline location="left"><ending number="{sign[1:]}" type="start"/></barline>'
        elif sign[0] == "]":
            after += f'<barline location="right"><ending number="{sign[1:] or 1}" type="stop"/></barline>'
        elif sign in ("S", "Q"):
            name = "segno" if sign == "S" else "coda"
            before += direction(f"<{name}/>", f'{name}="{name}"' * sounds)
        elif sign[0] == "*":
            before += direction(f"<rehearsal>{sign[1:]}</rehearsal>")
        elif sign[0] == '"':
            meanings = {
                "D.C.": 'dacapo="yes"',
                "D.S.": 'dalsegno="segno"',
                "To C": 'tocoda="coda"',
                "Fine": 'fine="yes"',
            }
            after = direction(f"<words>{sign[1:-1]}</words>", meanings.get(sign[1:5], "") * sounds) + after
    return before + music + after


def lead_sheet(text, *, sounds=True, **options):
    """Bars between `|`, each with its signs and a major chord in a small letter."""
    bars = [(bar, re.search(r"(?<!\S)[a-g](?!\S)", bar)[0].upper()) for bar in text.split("|")]
    return score(*(signed(bar, symbol(root) + rest(), sounds=sounds) for bar, root in bars), **options)


def timed(take):
    return [(span.start_s, span.name) for span in take.reading.chords]
