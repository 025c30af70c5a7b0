import { Parse } from "@babylonjs/core/Loading/Plugins/babylonFileParser.function.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { addToHost, HOST_LISTS, listOf } from "../../../content/babylon/host-lists.js";
import type { SceneBuild } from "../scene-build.js";
import type { Feature } from "./feature.js";

/** Babylon runs all parsers or none, its own among them. They must not build again what other features have built. */
const BUILT_ALREADY = ["shadowGenerators", "particleSystems", "lensFlareSystems", "effectLayers", "sounds"];

/** Runs the parsers that the application has given to Babylon's `AddParser`. What they make is the scene's. */
export const addedParsers: Feature = (build) => ({
  afterNodes: () =>
    build.eachOptionalAsync("content for", [{ name: "AddParser" }], () => runParsers(build), { isAdvice: true }),
});

function runParsers({ document, host, container, textures }: SceneBuild): void {
  const data = {
    ...document,
    ...Object.fromEntries(BUILT_ALREADY.map((key) => [key, []])),
    ssDiffusionProfileColors: undefined,
  };
  // In isolation the container's lists are the host's, so a parser that lists what it makes would list it twice.
  const lists = Object.fromEntries(HOST_LISTS.map((name) => [name, [...listOf(container, name)]]));
  const view = Object.assign(Object.create(container) as AssetContainer, lists);
  const counts = HOST_LISTS.map((name) => listOf(view, name).length);
  try {
    Parse(data, host, view, textures.openFolder());
  } finally {
    // A parser may have taken its objects out of the host, as one that is written for containers does.
    HOST_LISTS.forEach((name, at) => addToHost(host, name, listOf(view, name).slice(counts[at])));
  }
}
