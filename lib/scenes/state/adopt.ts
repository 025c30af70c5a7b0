import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import { adoptContainer, adoptHost } from "../../formats/adopt-container.js";
import type { SceneManagerOptions } from "../contracts/options.js";
import { asKey, LoadSceneInfoName } from "../references/load-scene-info.js";
import { SceneRecord, type SceneRequestOptions } from "./scene-record.js";
import type { SceneRegistry } from "./scene-registry.js";

/** Makes a loaded scene of content that is already there. Observers hear Loaded and Opened. */
export function openWithoutFile(
  registry: SceneRegistry,
  name: string,
  content: SceneContent,
  request: SceneRequestOptions,
): SceneRecord {
  const loadSceneInfo = new LoadSceneInfoName(asKey(name));
  const data = { name, loadSceneInfo, loadAsync: () => Promise.resolve(content.container) };
  const record = new SceneRecord(registry, data, request, { content });
  registry.enter([record], undefined);
  registry.open([record]);
  return record;
}

/** Makes scenes of what the application loaded before there was a manager. The first becomes active. */
export function adoptScenes(registry: SceneRegistry, options: SceneManagerOptions): void {
  const adopt = (name: string, content: SceneContent) => openWithoutFile(registry, name, content, { role: "adopted" });
  const containers = options.initializationScenes ?? [];
  const [first] = options.addLoadedScenes
    ? [adopt("Host", adoptHost(registry.host))]
    : containers.map((container, index) => adopt(`Scene ${index}`, adoptContainer(container)));
  if (first) registry.activate(first);
}
