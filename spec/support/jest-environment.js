import { TestEnvironment } from "jest-environment-node";
import { runInContext } from "node:vm";

/** Built-ins that tight loops name. A test can still spy on their members, but cannot replace one on `globalThis`. */
const BUILT_INS = `Math, Number, Object, Array, String, Symbol, JSON, Map, Set, Reflect, isNaN, isFinite, ArrayBuffer,
  DataView, Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array`;

/**
 * In Jest's sandbox each read of a global calls into Node, which makes a loop with `Math.min` in it many times slower.
 * Constants of the global scope are found first, and cost nothing.
 */
export default class FastGlobalsEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.getVmContext());
  }
}
