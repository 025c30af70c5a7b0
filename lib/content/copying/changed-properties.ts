// What a prefab's animations and actions change. Instances cannot share that, and a placement cannot be put there.
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";

type Change = readonly [target: unknown, path: readonly string[]];

/** For each object on the way to a changed property, the rest of each way, such as "position.y". */
export type ChangedProperties = ReadonlyMap<unknown, ReadonlySet<string>>;

const byActions = new WeakMap<AssetContainer, Change[]>();
const byPrefab = new WeakMap<AssetContainer, ChangedProperties>();

/** Says that one of a file's actions sets this property, such as "material.alpha". */
export function noteChangeByAction(container: AssetContainer, target: unknown, path: string): void {
  byActions.set(container, [...(byActions.get(container) ?? []), [target, path.split(".")]]);
}

export function changedPropertiesOf(container: AssetContainer): ChangedProperties {
  const known = byPrefab.get(container);
  if (known) return known;
  const animated = [
    ...[...container.transformNodes, ...container.meshes].flatMap((target) =>
      target.animations.map((animation) => ({ target, animation })),
    ),
    ...container.animationGroups.flatMap((group) => group.targetedAnimations),
  ].map(({ target, animation }): Change => [target, animation.targetPropertyPath]);
  const changed = new Map<unknown, Set<string>>();
  for (const [target, path] of [...animated, ...(byActions.get(container) ?? [])]) {
    path.reduce((object, key, at): unknown => {
      changed.set(object, (changed.get(object) ?? new Set<string>()).add(path.slice(at).join(".")));
      return Reflect.get(Object(object) as object, key);
    }, target);
  }
  byPrefab.set(container, changed);
  return changed;
}
