export type NumberArray = Uint16Array | Uint32Array | Float32Array | Float64Array;

export interface NumberArrayType {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): NumberArray;
  readonly BYTES_PER_ELEMENT: number;
}

const SLAB_BYTES = 32 * 1024;
const MAX_POOLED_BYTES = 2048;
const ALIGNMENT = 8;

/** Cuts small arrays side by side from one buffer: a buffer for each costs more than decoding them does. */
export class ArrayPool {
  private slab = new ArrayBuffer(0);
  private used = 0;

  allocate(Type: NumberArrayType, length: number): NumberArray {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    if (bytes > MAX_POOLED_BYTES) return new Type(new ArrayBuffer(bytes), 0, length);
    if (this.used + bytes > this.slab.byteLength) {
      this.slab = new ArrayBuffer(SLAB_BYTES);
      this.used = 0;
    }
    const array = new Type(this.slab, this.used, length);
    this.used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    return array;
  }

  copy(original: NumberArray): NumberArray {
    const array = this.allocate(original.constructor as unknown as NumberArrayType, original.length);
    array.set(original);
    return array;
  }
}
