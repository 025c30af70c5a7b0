import type { InstanceOwner } from "./types.js";

/** For each root of a prefab instance, what makes the instance end with another scene, or with none. */
export const instanceMovers = new WeakMap<object, (to: InstanceOwner | undefined) => void>();
