import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import { afterCall } from "../../common/intercept.js";
import { isTexture } from "../babylon/host-lists.js";
import { stopObservingImageProcessing } from "../babylon/textures.js";
import { addedToHost, defineKind, dispose } from "./kind.js";

const SLOT = /^(texture|flowMap|[a-z]\w*Texture\d?)$/;
const settersByClass = new WeakMap<object, string[]>();

function slotsWithSetters(prototype: object | null): string[] {
  if (!prototype) return [];
  const names = settersByClass.get(prototype) ?? [
    ...Object.getOwnPropertyNames(prototype).filter(
      (name) => SLOT.test(name) && !!Reflect.get(Object.getOwnPropertyDescriptor(prototype, name)!, "set"),
    ),
    ...slotsWithSetters(Object.getPrototypeOf(prototype) as object | null),
  ];
  settersByClass.set(prototype, names);
  return names;
}

/** The public properties to which a game can assign a texture, such as `diffuseTexture` and `particleTexture`. */
export const textureSlotsOf = (thing: object): string[] => [
  ...Object.keys(thing).filter((name) => SLOT.test(name)),
  ...slotsWithSetters(Object.getPrototypeOf(thing) as object | null),
];

export const texturesInSlotsOf = (thing: object): BaseTexture[] =>
  textureSlotsOf(thing)
    .map((name): unknown => Reflect.get(thing, name))
    .filter(isTexture);

/** An image, as against a GUI, a video, a cube or a render target, which need other objects. */
export const isPlainTexture = (texture: object): boolean =>
  (texture as BaseTexture).getClassName() === "Texture" && !(texture as BaseTexture).isRenderTarget;

export const TEXTURES = addedToHost<BaseTexture>("textures", {
  is: isTexture,
  mayBeOfLoad: true,
  uses: () => [],
  holds: (texture) => (isPlainTexture(texture) ? [] : undefined),
  end(texture) {
    stopObservingImageProcessing(texture);
    texture.dispose();
  },
});

/** What draws into a render target. */
export const OBJECT_RENDERERS = defineKind<IDisposable>({
  list: (host) => host.objectRenderers,
  watch: (host, note) => afterCall(host, "addObjectRenderer", note),
  mayBeOfLoad: true,
  end: dispose,
});
