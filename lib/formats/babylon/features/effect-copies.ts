// These parts need no start. They are there to give each prefab instance its own shadows and flares.
import type { LensFlareSystem } from "@babylonjs/core/LensFlares/lensFlareSystem.js";
import type { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import { withOverride } from "../../../common/override.js";
import { inheritShadowShaders } from "../../../content/babylon/effects.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import { objectsIn, type Parsed } from "../document.js";

export function shadowsPart(source: ShadowGenerator): ScenePart {
  const light = source.getLight();
  const host = light.getScene();
  const Generator = source.constructor as typeof ShadowGenerator;
  return {
    subject: source,
    copyFor(_, copies) {
      if (copies.omitted.has(light) || copies.omitted.has(source.camera)) return undefined;
      const lookUps = { getLightById: () => copies.of(light), getCameraById: () => copies.of(source.camera) };
      const parsed = { ...(source.serialize() as Parsed), renderList: [] };
      const copy = copies.add(
        source,
        withOverride(host, lookUps, () => Generator.Parse(parsed, host)),
      );
      inheritShadowShaders(source, copy);
      copy.getShadowMap()!.renderList = source.getShadowMap()!.renderList!.map((mesh) => copies.of(mesh));
      return undefined;
    },
  };
}

export function lensFlaresPart(source: LensFlareSystem): ScenePart {
  const host = source.getScene();
  const System = source.constructor as typeof LensFlareSystem;
  return {
    subject: source,
    copyFor(_, copies) {
      if (copies.omitted.has(source.getEmitter())) return undefined;
      const parsed = source.serialize() as Parsed;
      // Babylon would download each texture again by its name, and free it with the copy.
      for (const flare of objectsIn(parsed.flares)) flare.textureName = "";
      const lookUps = { getLastEntryById: () => copies.of<unknown>(source.getEmitter()) };
      const copy = withOverride(host, lookUps, () => System.Parse(parsed, host, ""));
      copy.lensFlares.forEach((flare, at) => (flare.texture = source.lensFlares[at]!.texture));
      const dispose = copy.dispose.bind(copy);
      copy.dispose = () => {
        for (const flare of copy.lensFlares) flare.texture = null;
        dispose();
      };
      copies.add(source, copy);
      return undefined;
    },
  };
}
