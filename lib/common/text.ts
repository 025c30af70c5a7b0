/** The encoding that a byte-order mark declares. JSON starts with ASCII, so zero bytes give away unmarked UTF-16. */
export function detectEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** Decodes UTF-8 or UTF-16, marked or not. With `fatal`, other encodings throw a TypeError. */
export function decodeText(bytes: Uint8Array, { fatal = false } = {}): string {
  return new TextDecoder(detectEncoding(bytes), { fatal }).decode(bytes);
}
