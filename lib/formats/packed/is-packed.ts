/** The first byte is neither ASCII nor the start of a byte-order mark, so no JSON file begins like this. */
export const PACKED_MAGIC: readonly number[] = [0x89, 0x42, 0x50, 0x4b];

export function isPacked(bytes: Uint8Array): boolean {
  return PACKED_MAGIC.every((byte, at) => bytes[at] === byte);
}
