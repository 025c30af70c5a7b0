import { actions } from "./actions.js";
import { effectLayers, lensFlares, postProcesses, reflectionProbes, shadows, sprites } from "./effects.js";
import type { Feature } from "./feature.js";
import { impostors } from "./impostors.js";
import { particles } from "./particles.js";
import { sounds } from "./sounds.js";
import { trails } from "./trails.js";
import { videos } from "./videos.js";

/** Every feature, in the order in which their steps run. Actions name sounds, so they come after those. */
export const FEATURES: readonly Feature[] = [
  reflectionProbes,
  trails,
  shadows,
  particles,
  sprites,
  lensFlares,
  effectLayers,
  postProcesses,
  impostors,
  videos,
  sounds,
  actions,
];
