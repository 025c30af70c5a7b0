import type { Scene } from "@babylonjs/core/scene.js";
import { AddressablesError } from "../common/errors.js";
import type { FrameBudget, ManagerSettings, SceneManagerOptions } from "./contracts/options.js";

const DEFAULT_BUDGET: FrameBudget = { covered: 30, foreground: 12, background: 6 };

const refuse = (problem: string) => new AddressablesError("INVALID_ARGUMENT", problem);

/** Throws `INVALID_ARGUMENT` for a bad option. */
export function readManagerOptions(host: Scene, options: SceneManagerOptions): ManagerSettings {
  if (!options || typeof options !== "object") throw refuse("The options must be an object, such as { catalog }.");
  const { addLoadedScenes, initializationScenes: containers = [], strict = false, useSceneCamera = true } = options;
  if (!containers?.every?.((container, at) => container?.scene === host && containers.indexOf(container) === at)) {
    throw refuse("initializationScenes must list different AssetContainers of the host.");
  }
  if (addLoadedScenes && containers.length) throw refuse("Give addLoadedScenes or initializationScenes, not both.");
  return { isStrict: strict, useSceneCamera, budget: readBudget(options.frameBudgetMs) };
}

export function readBudget(given: SceneManagerOptions["frameBudgetMs"]): FrameBudget {
  const budget = { ...DEFAULT_BUDGET };
  for (const use of Object.keys(budget) as (keyof FrameBudget)[]) {
    const milliseconds = (typeof given === "object" ? given?.[use] : given) ?? DEFAULT_BUDGET[use];
    if (!(milliseconds > 0)) throw refuse(`frameBudgetMs must be above 0: ${milliseconds}.`);
    budget[use] = milliseconds;
  }
  return budget;
}
