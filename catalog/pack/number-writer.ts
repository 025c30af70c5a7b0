import { PLANES } from "../../lib/formats/packed/layout.js";

class Plane {
  private buffer = new Uint8Array(64);
  length = 0;

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  push(byte: number): void {
    if (this.length === this.buffer.length) {
      const larger = new Uint8Array(this.length * 2);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = byte;
  }
}

/** Writes 32-bit numbers as seven-bit digits. Digits of one rank resemble each other, so each rank has its own plane. */
export class NumberWriter {
  readonly planes = Array.from({ length: PLANES }, () => new Plane());

  write(number: number): void {
    let rest = number >>> 0;
    let plane = 0;
    for (; rest > 127; rest >>>= 7) this.planes[plane++]!.push((rest & 127) | 128);
    this.planes[plane]!.push(rest);
  }

  /** Numbers near zero, on either side, become small. */
  writeSigned(number: number): void {
    this.write((number << 1) ^ (number >> 31));
  }

  clear(): void {
    for (const plane of this.planes) plane.length = 0;
  }
}
