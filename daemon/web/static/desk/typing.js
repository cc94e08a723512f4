// Which keys begin a chord's name when they are typed on a beat.

const NAME_STARTS = /^[A-Ha-g1-7#♭♯IViv]$/;
// N and H are commands too. These pairs are the start of "nc", "N.C.", "no chord", "h7", "hm", "hsus4" and the like.
const NAME_GOES_ON = /^(?:[nN][cCo.]|h[1-9adms/+-])$/;
const ONE_WORD_MS = 1500; // nobody has looked at a doubted chord and found its name in less

/**
 * The start of a name, if this key is one or makes one with the key before it.
 * @type {(key: string, before?: { key: string, agoMs: number }) => string | undefined}
 */
export function nameBegun(key, before) {
  if (before && before.agoMs < ONE_WORD_MS && NAME_GOES_ON.test(before.key + key)) return before.key + key;
  return NAME_STARTS.test(key) ? key : undefined;
}
