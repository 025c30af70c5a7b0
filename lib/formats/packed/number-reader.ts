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
    const digit = this.bytes[this.cursors[0]!]!;
    if (digit < 128 && this.remaining > 0) {
      this.cursors[0]!++;
      return digit;
    }
    this.readInto(this.single, 1);
    return this.single[0]! >>> 0;
  }

  readInto(target: Int32Array, count: number): void {
    expectThat(count <= this.remaining, "a stream ends early");
    const { bytes, cursors } = this;
    const first = cursors[0]!;
    let second = cursors[1]!;
    let third = cursors[2]!;
    let fourth = cursors[3]!;
    let fifth = cursors[4]!;
    // Whether a number goes on is a coin toss, so masks take the place of branches. A mask of 0 reads byte 0.
    for (let at = 0; at < count; at++) {
      const a = bytes[first + at]!;
      const hasSecond = (a << 24) >> 31;
      const b = bytes[second & hasSecond]! & hasSecond;
      const hasThird = (b << 24) >> 31;
      const c = bytes[third & hasThird]! & hasThird;
      const hasFourth = (c << 24) >> 31;
      const d = bytes[fourth & hasFourth]! & hasFourth;
      const hasFifth = (d << 24) >> 31;
      const e = bytes[fifth & hasFifth]! & hasFifth;
      target[at] = (a & 127) | ((b & 127) << 7) | ((c & 127) << 14) | ((d & 127) << 21) | (e << 28);
      second -= hasSecond;
      third -= hasThird;
      fourth -= hasFourth;
      fifth -= hasFifth;
    }
    cursors[0] = first + count;
    cursors[1] = second;
    cursors[2] = third;
    cursors[3] = fourth;
    cursors[4] = fifth;
  }

  /** Reading past a later plane is harmless in itself, so it is looked for once, here. */
  expectEnd(): void {
    expectThat(
      this.cursors.every((cursor, plane) => cursor === this.bounds[plane + 1]),
      "a stream has the wrong length",
    );
  }
}
