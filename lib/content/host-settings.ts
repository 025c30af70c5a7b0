import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { guardHostListeners } from "./guard-host-listeners.js";
import type { SceneContent } from "./scene-content.js";

/** Values of a host's properties, by name. */
type HostValues = Record<string, unknown>;

interface Applied {
  readonly content: SceneContent;
  /** The host's own values of the properties that the content has set. */
  readonly covered: HostValues;
}

const applied = new WeakMap<Scene, Applied>();

function valuesOf({ settings, environment }: SceneContent): HostValues {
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
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

/** The properties of the host that change, and to what, when this content becomes the active one. */
export function settingsWhenActive(host: Scene, active: SceneContent | null): HostValues {
  const current = applied.get(host);
  return current?.content === active ? {} : { ...current?.covered, ...(active && valuesOf(active)) };
}

/** Makes a content the active one: the host gets its settings, and its active parts run. `null` undoes that. */
export function showAsActive(host: Scene, active: SceneContent | null): void {
  const previous = applied.get(host);
  if ((previous?.content ?? null) === active) return;
  previous?.content.stopParts("active");
  const changes = settingsWhenActive(host, active);
  if (active) {
    const ownValue = (key: string): unknown =>
      Reflect.get(previous && key in previous.covered ? previous.covered : host, key);
    const covered = Object.fromEntries(Object.keys(valuesOf(active)).map((key) => [key, ownValue(key)]));
    applied.set(host, { content: active, covered });
  } else applied.delete(host);
  guardHostListeners(host, () => Object.assign(host, changes));
  active?.startParts("active");
}

/** Brings the host's settings back if they follow this content. */
export function stopShowingAsActive(content: SceneContent): void {
  if (applied.get(content.host)?.content === content) showAsActive(content.host, null);
}
