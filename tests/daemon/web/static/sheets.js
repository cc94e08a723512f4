// Sheets for the tests, from text such as "Verse:C Am F,G": a word to a bar of 4/4, at two beats to the second.

const SIGNS = { label: "", struck: true, opens_repeat: false, times: 0, ending: "", changes: [] };

// A chord that ends in "?" is doubted. `folded` gives the played bars of each written one.
export function sheetOf(text, { start = 0, folded, ...rest } = {}) {
  let last;
  const bars = text.split(" ").map((word, index) => {
    const [section, names] = word.includes(":") ? word.split(":") : ["", word];
    const chords = names.split(",").map((marked, at, all) => {
      const [name, before, length] = [marked.replace("?", ""), last, 4 / all.length];
      const doubted = name !== marked;
      last = name;
      return { name, voicing: 0, beat: at * length, end: (at + 1) * length, new: name !== before, doubted, others: [] };
    });
    const times = [0, 1, 2, 3, 4].map((beat) => start + 2 * index + beat / 2);
    return { number: index + 1, meter: "4/4", beats: 4, parts: 2, section, note: "", times, chords };
  });
  const written = (folded ?? bars.map((_, index) => [index])).map((played) => ({ ...SIGNS, played }));
  const lines = written.flatMap((_, at) => (at % 4 ? [] : [written.slice(at, at + 4)]));
  return {
    id: 1,
    title: "Tram",
    revision: "0",
    barring: String(start),
    above_take: 0,
    steps: [],
    undone: [],
    bars,
    lines,
    ...rest,
  };
}

// Each bar's changes, such as "C@1 G@3", or "-" where there is none.
export const changes = ({ bars }) =>
  bars.map(
    ({ chords }) => chords.flatMap((each) => (each.new ? `${each.name}@${each.beat + 1}` : [])).join(" ") || "-",
  );

export const at = (bar, beat = 1) => ({ index: bar - 1, beat: beat - 1 });
