import type { Sound } from "@babylonjs/core/Audio/sound.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { configureShadowMapRefreshRate, configureShadowMapRenderListPredicate } from "babylonjs-editor-tools";
import { configureTransformNodes } from "babylonjs-editor-tools/loading/transform-node";
import type { BuildContext, ScenePart } from "../../index.js";
import { childOf, objectsIn } from "./files.js";

/** The Editor's functions go through a whole Babylon scene. This lets them see one file's objects alone. */
const sceneOf = (parts: object) => parts as Scene;

/** Applies the Editor's settings for shadows, static groups and sounds. */
export function configureNodes({ container, document, addPart }: BuildContext): void {
  // Any file passes through here, and only the Editor's have their casters chosen by distance.
  const isOfEditor =
    "rendering" in childOf(document, "metadata") ||
    container.lights.some((light) => "refreshRate" in childOf(light, "metadata"));
  for (const light of isOfEditor ? container.lights.filter((each) => each.getShadowGenerator()) : []) {
    // Now, so that the casters' shaders are compiled with the rest.
    configureShadowMapRenderListPredicate(sceneOf({ lights: [light] }));
    addPart(shadowsPart(light));
  }
  const groups = container.transformNodes.filter((node) => childOf(node, "metadata").isStaticGroup);
  for (const group of groups) addPart(staticGroupPart(group));
  const soundIds = new Map(objectsIn(document.sounds).map(({ name, id }) => [name, id]));
  if (soundIds.size > 0) addPart(soundIdsPart(() => container.sounds ?? [], soundIds));
}

function shadowsPart(light: Light): ScenePart {
  return {
    subject: light,
    start() {
      const scene = sceneOf({ lights: [light], executeWhenReady: (work: () => void) => work() });
      configureShadowMapRenderListPredicate(scene);
      void configureShadowMapRefreshRate(scene);
    },
    copyFor: (copy) => shadowsPart(copy as Light),
  };
}

/** As a script, so that it comes after the constructors of the others, which may move the group. */
function staticGroupPart(group: object): ScenePart {
  return {
    subject: group,
    script: { ready: () => configureTransformNodes(sceneOf({ transformNodes: [group] })) },
    copyFor: staticGroupPart,
  };
}

/** Scripts name a sound by an id, which Babylon does not read. */
function soundIdsPart(listSounds: () => readonly Sound[], ids: ReadonlyMap<unknown, unknown>): ScenePart {
  return {
    start() {
      for (const sound of listSounds()) Object.assign(sound, { id: ids.get(sound.name) });
    },
    // The sounds are copied after this part.
    copyFor: (_, copies) => soundIdsPart(() => listSounds().map((sound) => copies.of(sound)), ids),
  };
}
