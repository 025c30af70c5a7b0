// Asking zlib would be simpler, but its output differs between versions and processors, and so would our choices.

const WINDOW = 32_768;
const MIN_MATCH = 4;
const MAX_MATCH = 258;
const MATCH_BITS = 20;
const SYMBOL_BITS = 4;
const HASH_BITS = 14;

const lastSeen = new Int32Array(2 ** HASH_BITS);
const counts = new Int32Array(256);

/** The binary logarithm as a parabola between powers of two, in arithmetic that every machine rounds alike. */
function log2(number: number): number {
  const whole = 31 - Math.clz32(number);
  const fraction = number / (1 << whole) - 1;
  return whole + fraction * (1.3466 - 0.3466 * fraction);
}

/** About how many bits gzip would need for these bytes. */
export function estimateBits(bytes: Uint8Array): number {
  if (bytes.length === 0) return 0;
  const hashBits = Math.min(HASH_BITS, 33 - Math.clz32(bytes.length));
  lastSeen.fill(-1, 0, 1 << hashBits);
  const symbols: number[] = [];
  let literals = 0;
  let bits = 0;
  for (let at = 0; at < bytes.length;) {
    const length = at + MIN_MATCH <= bytes.length ? findMatch(bytes, at, hashBits) : 0;
    if (length >= MIN_MATCH) {
      bits += Math.min(MATCH_BITS, 4 + length * 2);
      at += length;
    } else {
      const symbol = bytes[at++]!;
      if (counts[symbol]!++ === 0) symbols.push(symbol);
      literals++;
    }
  }
  for (const symbol of symbols) {
    const count = counts[symbol]!;
    bits += SYMBOL_BITS + count * Math.max(1, log2(literals) - log2(count));
    counts[symbol] = 0;
  }
  return bits;
}

function findMatch(bytes: Uint8Array, at: number, hashBits: number): number {
  const word = bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
  const slot = Math.imul(word, 0x9e3779b1) >>> (32 - hashBits);
  const earlier = lastSeen[slot]!;
  lastSeen[slot] = at;
  if (earlier < 0 || at - earlier > WINDOW) return 0;
  const longest = Math.min(MAX_MATCH, bytes.length - at);
  let length = 0;
  while (length < longest && bytes[earlier + length] === bytes[at + length]) length++;
  return length;
}
