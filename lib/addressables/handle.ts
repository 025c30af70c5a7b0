import { quote } from "../catalog/names.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { AddressablesError } from "../common/errors.js";
import { followSubject, forgetSubject } from "../content/ownership/subjects.js";
import { keyOf } from "./requests.js";
import type { AssetHandle } from "./types.js";

/** Once released, it refers to nothing that was loaded, so a forgotten handle costs no memory. */
export class Handle implements AssetHandle {
  #held: { readonly value: unknown; readonly end: () => void } | undefined;

  /** @param hold Takes the count. It calls `onEnd` when the count ends, and gives the function that ends it. */
  constructor(
    value: unknown,
    readonly location: ResourceLocation,
    hold: (handle: Handle, onEnd: () => void) => () => void,
  ) {
    const forget = () => {
      this.#held = undefined;
      forgetSubject(this);
    };
    this.#held = { value, end: hold(this, forget) };
    if (value && typeof value === "object") followSubject(this, value);
  }

  get result(): unknown {
    if (this.#held) return this.#held.value;
    const { url } = this.location;
    const key = keyOf(this.location);
    throw new AddressablesError("DISPOSED", `This handle to ${quote(key)} is released. Load it again.`, { key, url });
  }

  get isReleased(): boolean {
    return !this.#held;
  }

  release(): void {
    this.#held?.end();
  }

  dispose(): void {
    this.release();
  }
}
