import type { IDisposable } from "@babylonjs/core/scene.js";
import { AdvancedAssetContainer, scriptAssetsParsers } from "babylonjs-editor-tools";
import type { BuildContext, BuildStep, SceneFileContext } from "../../index.js";
import { prepareTextures, readJsonAsync, requestEarly, type EditorSettings } from "./editor-file.js";
import { extensionOf, filesOfAsset, texturesIn, type Data } from "./files.js";
import { LoadedAssets } from "./loaded-assets.js";
import { prepareParticleImages } from "./node-particles.js";
import { keyForUrls } from "./tools-internals.js";

type PrepareScene = (file: SceneFileContext, assets: ScriptAssets) => Promise<BuildStep>;

/** The files that the scripts of one scene name, with those of the scenes among them. Each is loaded once. */
export class ScriptAssets {
  readonly loaded = new LoadedAssets();
  readonly #reading = new Map<string, Promise<BuildStep | undefined>>();

  constructor(
    private readonly file: SceneFileContext,
    private readonly settings: EditorSettings,
    private readonly prepareScene: PrepareScene,
  ) {}

  /** Downloads an asset, and starts on the files that it names. */
  async requestAsync(path: string): Promise<void> {
    if (!this.#reading.has(path)) this.#reading.set(path, this.#readAsync(path));
    await this.#reading.get(path);
  }

  /** Builds what was requested. A scene among the assets may request more while it is built. */
  async buildAsync(build: BuildContext): Promise<void> {
    for (const reading of this.#reading.values()) await (await reading)?.(build);
    if (this.#reading.size > 0) build.addPart(this.loaded.partFor(build.host));
  }

  async #readAsync(path: string): Promise<BuildStep | undefined> {
    const { file, loaded } = this;
    const extension = extensionOf(path);
    if (extension === "scene") return this.#readScene(path);
    if (extension === "navmesh" || (extension !== "gui" && scriptAssetsParsers.has(extension)))
      return this.#readForParserAsync(path);
    const data = await readJsonAsync(file, path);
    if (data === undefined) return undefined;
    loaded.values.set(path, data);
    if (extension === "gui") loaded.guis.set(path, data as Data);
    if (extension === "material") return prepareTextures(file, texturesIn(data), this.settings);
    return extension === "npss" ? prepareParticleImages(file, [data]) : undefined;
  }

  #readScene(path: string): BuildStep {
    const [scenePath] = filesOfAsset(path) as [string];
    requestEarly(this.file, scenePath);
    const inner = { name: "editor", prepare: (file: SceneFileContext) => this.prepareScene(file, this) };
    return async (build) => {
      const container = await build.loadSceneAsync(scenePath, [inner]);
      const rootUrl = build.url.replace(/[^/?]*(\?.*)?$/, "");
      this.loaded.containers.push(container);
      this.loaded.resources.set(path, container);
      this.loaded.values.set(path, new AdvancedAssetContainer(container, rootUrl, this.settings.scripts));
    };
  }

  /** A parser that the game has registered requests its files itself, so it is given URLs of their bytes. */
  async #readForParserAsync(path: string): Promise<BuildStep | undefined> {
    const { file, loaded } = this;
    const parseAsync = scriptAssetsParsers.get(extensionOf(path));
    if (!parseAsync) {
      const remedy = 'Import "babylonjs-editor-tools/loading/script/preload/plugins/navmesh".';
      file.warn(`it loads without "${path}". ${remedy}`, "MISSING_IMPORT");
      return undefined;
    }
    const files = await Promise.all(filesOfAsset(path).map(file.readOptionalAsync));
    if (!files.every((bytes) => !!bytes)) return undefined;
    return async ({ host, own }) => {
      const urls = files.map((bytes) => URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>])));
      try {
        const key = urls.length === 1 ? `${urls[0]}#${path}` : keyForUrls(urls);
        const value: unknown = await parseAsync({ key, rootUrl: "", scene: host });
        loaded.values.set(path, value);
        if (typeof (value as Partial<IDisposable> | null)?.dispose !== "function") return;
        own(value as IDisposable);
        loaded.resources.set(path, value as IDisposable);
      } finally {
        for (const url of urls) URL.revokeObjectURL(url);
      }
    };
  }
}
