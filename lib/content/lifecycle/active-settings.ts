import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { guardHostListeners } from "../host/guard-listeners.js";
import { HostState, runAsLibrary } from "../host/host-state.js";
import { type Layer, restored } from "../host/setting-layers.js";
import type { ListedContent } from "./listed-content.js";

/** Values of a host's properties, by name. */
type HostValues = Record<string, unknown>;

class Shown {
  content: ListedContent | null = null;
}

const shownIn = (host: Scene) => HostState.of(host).part(Shown);

const isFile = ({ source }: Layer) => source === "file";

/** What a content's file states, apart from what that scene's code has changed since. */
function valuesOf(content: ListedContent): HostValues {
  const { settings, environment } = content;
  const { clearColor, ambientColor, fogColor, gravity } = settings;
  const values = {
    ...settings,
    metadata: undefined,
    clearColor: clearColor && Color4.FromArray([...clearColor, 1]),
    ambientColor: ambientColor && Color3.FromArray(ambientColor),
    fogColor: fogColor && Color3.FromArray(fogColor),
    gravity: gravity && Vector3.FromArray(gravity),
    environmentTexture: environment ?? undefined,
  };
  const layers = HostState.of(content.host).settingLayers;
  const applies = ([key, value]: [string, unknown]) =>
    value !== undefined && !layers.has(key, { owner: content, source: "code" });
  return Object.fromEntries(Object.entries(values).filter(applies));
}

/** The properties of the host that change, and to what, when some contents leave and this one becomes the active one. */
export function settingsWhenActive(host: Scene, active: ListedContent | null, leaving: readonly object[]): HostValues {
  const staysActive = !!active && shownIn(host).content === active;
  const isGoing = (layer: Layer) => (isFile(layer) ? !staysActive : leaving.includes(layer.owner));
  const returning = [...HostState.of(host).settingLayers.valuesWithout(isGoing)].map(
    ([key, { value }]) => [key, value] as const,
  );
  return { ...Object.fromEntries(returning), ...(active && !staysActive && valuesOf(active)) };
}

/** Makes a content the active one: the host gets its settings, and its active parts run. `null` undoes that. */
export function showAsActive(host: Scene, active: ListedContent | null): void {
  const previous = shownIn(host).content;
  if (previous === active) return;
  previous?.stopParts("active");
  const layers = HostState.of(host).settingLayers;
  const changes: HostValues = {};
  for (const [key, saved] of layers.remove(isFile)) changes[key] = restored(saved);
  for (const [key, value] of Object.entries(active ? valuesOf(active) : {})) {
    const covered: unknown = key in changes ? changes[key] : Reflect.get(host, key);
    layers.cover(key, { owner: active!, source: "file" }, { value: covered });
    changes[key] = value;
  }
  shownIn(host).content = active;
  runAsLibrary(host, () => guardHostListeners(host, () => Object.assign(host, changes)));
  active?.startParts("active");
}

/** Brings the host's settings back if they follow this content. */
export function stopShowingAsActive(content: ListedContent): void {
  if (shownIn(content.host).content === content) showAsActive(content.host, null);
}
