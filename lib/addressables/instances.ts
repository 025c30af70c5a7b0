import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { quote } from "../catalog/names.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { AutomaticOwnership } from "../content/automatic/automatic-ownership.js";
import { assertParentIn, type CopyOptions, omittedNodesOf } from "../content/copying/copy-options.js";
import { copyPrefab, leftOutOfCopies } from "../content/copying/copy-prefab.js";
import { problemListenerOf } from "../content/host/host-state.js";
import type { PrefabCopy } from "../content/lifecycle/prefab-copy.js";
import { SceneContent } from "../content/lifecycle/scene-content.js";
import { applicationOf } from "../content/ownership/application.js";
import { Owner } from "../content/ownership/owner.js";
import { followSubject } from "../content/ownership/subjects.js";
import { type Counted, hold } from "./counted.js";
import { keyOf } from "./requests.js";
import type { Runtime } from "./runtime.js";
import type { InstanceOwner, InstantiateOptions, PrefabInstance } from "./types.js";

const copiedBefore = new WeakSet<SceneContent>();
const standIns = new WeakMap<InstanceOwner, Owner>();

/** A `LoadedScene` has an owner behind it. An application's own `InstanceOwner` gets one, which ends with it. */
function ownerBehind(scene: InstanceOwner): Owner {
  const known = scene.content instanceof Owner ? scene.content : standIns.get(scene);
  if (known) return known;
  const standIn = new Owner(scene.container.scene);
  standIn.moveUnder(applicationOf(standIn.host));
  standIns.set(scene, standIn);
  scene.own({ dispose: () => standIn.dispose() });
  return standIn;
}

export function ownerOfInstance(host: Scene, scene: InstanceOwner | undefined, location: ResourceLocation): Owner {
  if (!scene) return applicationOf(host);
  if (!scene.signal.aborted) return ownerBehind(scene);
  const message = `The scene that was to own ${quote(keyOf(location))} is unloaded. Give a loaded scene, or the host.`;
  throw new AddressablesError("NOT_LOADED", message, { key: keyOf(location) });
}

/** Copies a loaded prefab. The copy has the count, and ends with the scene or else with the host. */
export function instantiate(
  runtime: Runtime,
  counted: Counted,
  scene: InstanceOwner | undefined,
  options: InstantiateOptions,
): PrefabInstance {
  const { host, container } = counted.asset.content!;
  const owner = ownerOfInstance(host, scene, counted.location);
  const holder = options.holder ?? (scene?.name ? `instance in ${scene.name}` : "instance");
  assertParentIn(host, options);
  const omitted = omittedNodesOf(container, options);
  scene?.assertScriptsRegistered?.(container.getNodes().filter((node) => !omitted.has(node)));
  const automatic = AutomaticOwnership.of(host);
  const maker = automatic.makerFor(owner instanceof SceneContent ? owner : undefined);
  const copy = automatic.runAs(maker, () => copyOf(counted, options));
  const instance = createInstance(runtime, counted, copy, owner, holder);
  // Only now do its scripts know which scene to wait for.
  automatic.runAs("library", () => copy.startParts("loaded"));
  warnOnceOfWhatIsLeftOut(counted);
  scene?.attachNamedScripts?.(copy.nodes);
  return instance;
}

function createInstance(
  runtime: Runtime,
  counted: Counted,
  copy: PrefabCopy,
  owner: Owner,
  holder: string,
): PrefabInstance {
  const release = hold(runtime, counted, holder, copy, () => {
    instance.isReleased = true;
    copy.dispose();
  });
  const instance = {
    rootNodes: [...copy.rootNodes] as TransformNode[],
    nodes: copy.nodes,
    skeletons: [...copy.skeletons],
    animationGroups: [...copy.animationGroups],
    location: counted.location,
    isReleased: false,
    release,
    dispose: release,
  };
  if (copy.rootNodes[0]) followSubject(instance, copy.rootNodes[0]);
  copy.whenDisposed(release);
  copy.moveUnder(owner);
  return instance;
}

function copyOf({ asset, location }: Counted, options: CopyOptions): PrefabCopy {
  try {
    return copyPrefab(asset.content!, options);
  } catch (cause) {
    const { url } = location;
    const message = `${url} cannot be copied (${messageOf(cause)}). Load it as an additive scene instead.`;
    throw new AddressablesError("INVALID_SCENE", message, { key: keyOf(location), url, cause });
  }
}

/** The file is sound, and loads whole as a scene. So this fails no load, even under `strict`. */
function warnOnceOfWhatIsLeftOut({ asset, location }: Counted): void {
  const prefab = asset.content!;
  if (copiedBefore.has(prefab)) return;
  copiedBefore.add(prefab);
  const leftOut = leftOutOfCopies(prefab);
  if (leftOut.length === 0) return;
  const { url } = location;
  const message = `Instances of ${url} lack ${leftOut.join(" and ")}. Load it as an additive scene instead.`;
  problemListenerOf(prefab.host).warn(
    new AddressablesError("MISSING_CAPABILITY", message, { key: keyOf(location), url }),
  );
}
