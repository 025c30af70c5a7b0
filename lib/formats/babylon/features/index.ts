import { actions } from "./actions.js";
import { addedParsers } from "./added-parsers.js";
import { clusteredLights } from "./clustered-lights.js";
import { effectLayers, lensFlares, postProcesses, reflectionProbes, shadows, sprites } from "./effects.js";
import type { Feature } from "./feature.js";
import { fur } from "./fur.js";
import { impostors } from "./impostors.js";
import { missingExtensions } from "./missing-extensions.js";
import { particles } from "./particles.js";
import { requiredTextures } from "./required-textures.js";
import { shaderFiles } from "./shader-files.js";
import { sounds } from "./sounds.js";
import { trails } from "./trails.js";
import { videos } from "./videos.js";
import { water } from "./water.js";

/** Every feature, in the order in which their steps run. Actions name sounds, so they come after those. */
export const FEATURES: readonly Feature[] = [
  requiredTextures,
  shaderFiles,
  fur,
  water,
  reflectionProbes,
  trails,
  shadows,
  particles,
  sprites,
  lensFlares,
  effectLayers,
  postProcesses,
  clusteredLights,
  addedParsers,
  missingExtensions,
  impostors,
  videos,
  sounds,
  actions,
];
