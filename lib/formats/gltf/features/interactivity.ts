import type { FlowGraph } from "@babylonjs/core/FlowGraph/flowGraph.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { GLTF2 } from "@babylonjs/loaders/glTF/index.js";
import { removeAll } from "../../../content/babylon/host-lists.js";
import { exempt } from "../../../content/kinds/exempt.js";
import type { ScenePart } from "../../../content/ownership/scene-part.js";
import { usesExtension } from "../gltf-file.js";
import type { GltfFeature } from "./feature.js";

type ImportResult = GLTF2.IKHRInteractivityImportResult;
type GraphResult = GLTF2.IKHRInteractivityGraphImportResult;

/** Babylon would start a KHR_interactivity graph as it is built, and run it until the host is disposed. */
export const interactivity: GltfFeature = ({ json, loader, load: { host }, module }) => {
  if (!usesExtension(json, "KHR_interactivity")) return undefined;
  // This object may be the application's defaults for every loader.
  const options = loader.extensionOptions;
  loader.extensionOptions = { ...options, KHR_interactivity: { ...options.KHR_interactivity, autoStart: false } };
  const allResults = () => module.GetKHRInteractivityImportResults!(host) as ImportResult[];
  const findResult = () => allResults().find(({ glTF }) => (glTF as unknown) === json);
  let isAdopted = false;
  return {
    afterAdoption(content) {
      isAdopted = true;
      const result = findResult();
      if (!result) return;
      const root = content.container.meshes[0]!;
      root.onDisposeObservable.addOnce(disposerOf(result, allResults()));
      for (const each of result.graphs) {
        exemptObservers(each);
        bindNodes(each, content.container);
      }
      const graph = result.graphs[result.document.defaultGraphIndex]?.flowGraph;
      if (graph) content.addPart(graphPart(graph, root));
    },
    finish() {
      const result = isAdopted ? undefined : findResult();
      if (result) disposerOf(result, allResults())();
    },
  };
};

/** Apart from the feature, so that the closure keeps nothing of the load. */
const disposerOf = (result: ImportResult, allResults: ImportResult[]) => () => {
  for (const { coordinator } of result.graphs) coordinator?.dispose();
  // Babylon keeps each result, and the whole file through it, for as long as the host lives.
  removeAll(allResults, new Set([result]));
};

/** They were added to the host while another scene was running, which would take them for its own. */
function exemptObservers({ coordinator, flowGraph }: GraphResult): void {
  const fields = [coordinator, flowGraph?.sceneEventCoordinator].flatMap((each): unknown[] =>
    Object.values(each ?? {}),
  );
  for (const field of fields) if (field instanceof Observer) exempt(field);
}

/** Babylon has looked for the nodes that select and hover events name in the host, where they are not. */
function bindNodes({ serializedFlowGraph, flowGraph }: GraphResult, container: AssetContainer): void {
  const nodes = new Map<unknown, Node>(container.getNodes().map((node) => [node.uniqueId, node]));
  serializedFlowGraph?.executionContexts.forEach(({ _userVariables: variables }, at) => {
    for (const [name, value] of Object.entries<{ uniqueId?: number } | undefined>(variables)) {
      const node = nodes.get(value?.uniqueId);
      if (node) flowGraph?.getContext(at).setVariable(name, node);
    }
  });
}

function graphPart(graph: FlowGraph, root: Node): ScenePart {
  return {
    subject: root,
    // The scene is ready, whatever else the host is still loading.
    start: () => graph.start(true),
    // A stopped graph forgets its variables.
    stop: () => graph.pause(),
    notCopiedAs: "its KHR_interactivity graph",
  };
}
