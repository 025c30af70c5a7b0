/** Stops the decoder. The message completes "The file is damaged: ...". */
export function expectThat(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new RangeError(otherwise);
}

/** Reads unsigned 32-bit numbers whose seven-bit digits lie in five planes, lowest digit first. */
export class NumberReader {
  private readonly cursors: number[];
  private readonly single = new Int32Array(1);

  /** `bounds` holds the start of each plane, and the end of the last. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly bounds: readonly number[],
  ) {
    this.cursors = bounds.slice(0, -1);
  }

  /** How many numbers are left. */
  get remaining(): number {
    return this.bounds[1]! - this.cursors[0]!;
  }

  read(): number {
    this.readInto(this.single, 1);
    return this.single[0]! >>> 0;
  }

  readInto(target: Int32Array, count: number): void {
    expectThat(count <= this.remaining, "a stream ends early");
    const { bytes, cursors } = this;
    const first = cursors[0]!;
    let second = cursors[1]!;
    for (let at = 0; at < count; at++) {
      let digit = bytes[first + at]!;
      let value = digit & 127;
      if (digit > 127) {
        digit = bytes[second++]!;
        value |= (digit & 127) << 7;
        for (let plane = 2; digit > 127 && plane < 5; plane++) {
          digit = bytes[cursors[plane]!++]!;
          value |= (digit & 127) << (7 * plane);
        }
      }
      target[at] = value;
    }
    cursors[0] = first + count;
    cursors[1] = second;
  }

  /** Reading past a later plane is harmless in itself, so it is looked for once, here. */
  expectEnd(): void {
    expectThat(
      this.cursors.every((cursor, plane) => cursor === this.bounds[plane + 1]),
      "a stream has the wrong length",
    );
  }
}
