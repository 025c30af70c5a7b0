import { FLOAT_BITS, MAX_DECIMALS, scaleOf } from "../../lib/formats/packed/layout.js";

/** Numbers as integers that keep their order, with the way back. */
export interface IntegerArray {
  integers: Int32Array;
  decimals: number;
}

const MAX_INTEGER = 2 ** 31 - 1;

const isNegative = (value: number) => value < 0 || Object.is(value, -0);
const unchanged = (value: number) => value;

/** For vertex data, which is float32 on the GPU in any case. */
export function float32ToIntegers(values: readonly unknown[]): IntegerArray | undefined {
  return fitFloat32(values) ? (toDecimals(values, Math.fround) ?? toFloatBits(values)) : undefined;
}

/** For animation values: exact where they have few decimals, and else to float32. */
export function keyValuesToIntegers(values: readonly unknown[]): IntegerArray | undefined {
  return fitFloat32(values) ? (toDecimals(values, unchanged) ?? toFloatBits(values)) : undefined;
}

/** For frames, which ranges and events name exactly. */
export function framesToIntegers(values: readonly unknown[]): IntegerArray | undefined {
  if (!fitFloat32(values)) return undefined;
  const areFloat32 = values.every((value) => Math.fround(value) === value);
  return toDecimals(values, unchanged) ?? (areFloat32 ? toFloatBits(values) : undefined);
}

export function indicesToIntegers(values: readonly unknown[]): IntegerArray | undefined {
  const isIndex = (value: unknown) => typeof value === "number" && value === (value | 0) && !isNegative(value);
  return values.every(isIndex) ? { integers: Int32Array.from(values as number[]), decimals: 0 } : undefined;
}

function fitFloat32(values: readonly unknown[]): values is number[] {
  return values.every((value) => typeof value === "number" && Number.isFinite(Math.fround(value)));
}

/** Exporters write three to six decimals, so a power of ten usually makes small integers and loses nothing. */
function toDecimals(values: readonly number[], precision: (value: number) => number): IntegerArray | undefined {
  const integers = new Int32Array(values.length);
  for (let decimals = 0; decimals <= MAX_DECIMALS; decimals++) {
    const scale = scaleOf(decimals);
    const fits = values.every((value, at) => {
      const size = Math.round(Math.abs(value) * scale);
      integers[at] = isNegative(value) ? ~size : size;
      return size <= MAX_INTEGER && precision(size / scale) === precision(Math.abs(value));
    });
    if (fits) return { integers, decimals };
  }
  return undefined;
}

function toFloatBits(values: readonly number[]): IntegerArray {
  const bits = new Int32Array(Float32Array.from(values).buffer);
  return { integers: bits.map((word) => word ^ ((word >> 31) >>> 1)), decimals: FLOAT_BITS };
}
