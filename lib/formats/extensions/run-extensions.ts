import type { Node } from "@babylonjs/core/node.js";
import { abortable, isAbortError, throwIfAborted } from "../../common/abort.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { importAsync } from "../../common/import-async.js";
import type { JsonObject } from "../../common/json.js";
import { HostIsolation } from "../../content/lifecycle/isolation.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import { fullFileAsync } from "../content-source.js";
import { extensionPart } from "./extension-part.js";
import type { BuildContext, ContentExtension, SceneFileContext } from "./extension.js";

type Nodes = readonly { readonly node: Node; readonly source: JsonObject }[];

/** Runs the steps that the extensions have prepared. If there are any, they first wait for `textures`. */
export type ExtendAsync = (content: SceneContent, nodes: () => Nodes, textures?: Promise<unknown>) => Promise<void>;

/** Calls each extension's `prepare` before it returns, and resolves when all have finished. */
export async function prepareExtensionsAsync(
  load: ContentLoad,
  format: SceneFileContext["format"],
  document: JsonObject,
): Promise<ExtendAsync> {
  const file = fileContextOf(load, format, document);
  const prepared = await Promise.all(
    load.extensions.map(async (extension) => ({
      extension,
      step: await callAsync(extension, load, () => extension.prepare(file)),
    })),
  );
  return async (content, nodes, textures) => {
    if (textures && prepared.some(({ step }) => step)) await textures;
    let build: BuildContext | undefined;
    for (const { extension, step } of prepared) {
      if (step) await callAsync(extension, load, () => step((build ??= buildContextOf(file, load, content, nodes()))));
    }
  };
}

/** An extension may ignore the signal, so a cancelled load does not wait for it. */
async function callAsync<T>({ name }: ContentExtension, load: ContentLoad, call: () => T | PromiseLike<T>): Promise<T> {
  try {
    return await abortable(Promise.resolve(call()), load.signal);
  } catch (error) {
    if (error instanceof AddressablesError || isAbortError(error)) throw error;
    throw load.error(`the extension "${name}" failed: ${messageOf(error)}`, error, "HANDLER_FAILED");
  }
}

function fileContextOf(load: ContentLoad, format: SceneFileContext["format"], document: JsonObject): SceneFileContext {
  const { host, url, signal } = load;
  return {
    host,
    url,
    signal,
    format,
    document,
    readAsync: async (path) => (await load.readOrReject(path)).bytes,
    readOptionalAsync: async (path) => {
      const file = await load.readOptional(path);
      return file && (await fullFileAsync(file)).bytes;
    },
    preferFiles: (path, candidates) => void load.preferredFiles.set(path, [...candidates]),
    warn: (message, code) => load.warn(message, { code }),
  };
}

function buildContextOf(file: SceneFileContext, load: ContentLoad, content: SceneContent, nodes: Nodes): BuildContext {
  return {
    ...file,
    container: content.container,
    camera: content.camera,
    nodes,
    addPart(part) {
      content.isExtended = true;
      content.addPart(extensionPart(part));
    },
    create: (make) => new HostIsolation(content).run(make),
    own: (thing) => content.own(thing),
    async loadTextureAsync(texture) {
      const { loadStatedTextureAsync } = await importAsync(() => import("../babylon/stated-texture.js"));
      throwIfAborted(load.signal);
      return loadStatedTextureAsync(texture, content, load);
    },
    async loadSceneAsync(path, extensions = []) {
      const inner = await load.loadInnerAsync(path, extensions);
      inner.moveUnder(content);
      return inner.container;
    },
  };
}
