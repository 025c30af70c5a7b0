import type { CatalogSet } from "../../catalog/catalog-set.js";
import { quote } from "../../catalog/names.js";
import { didYouMean } from "../../catalog/near-matches.js";
import { AddressablesError } from "../../common/errors.js";
import { SceneHandler, type SceneHandlerClass } from "../../handlers/scene-handler.js";
import { isCatalogInfo } from "../references/catalog-scene-data.js";
import { NameOrAddress, toInfo, type ILoadSceneInfo } from "../references/load-scene-info.js";
import { SceneHandlerRegistry } from "../scene-handler-registry.js";
import { DefinedScene, type DefineHandlerOptions, type Definition, type SceneSetup } from "./defined-scene.js";

const OPTIONS = ["file", "assets", "owns", "create"];

function isHandlerClass(code: object): code is SceneHandlerClass {
  const { prototype } = code as { prototype?: object };
  return prototype instanceof SceneHandler || /^class\b/.test(Function.prototype.toString.call(code));
}

const refusal = (name: string, problem: string) =>
  new AddressablesError("INVALID_ARGUMENT", `The scene ${quote(name)} cannot be defined: ${problem}`, { key: name });

function readDefinition(name: string, code: unknown, options: DefineHandlerOptions<SceneHandlerClass>): Definition {
  if (typeof code !== "function") throw refusal(name, "give a setup function or a SceneHandler class after its name.");
  if (!options || typeof options !== "object" || Array.isArray(options)) {
    throw refusal(name, "its options must be an object, such as { file, assets }.");
  }
  const unknown = Object.keys(options).find((option) => !OPTIONS.includes(option));
  if (unknown) throw refusal(name, `${quote(unknown)} is not an option. The options are ${OPTIONS.join(", ")}.`);
  const { assets = [], owns = "made", create } = options;
  if (!Array.isArray(assets) && typeof assets !== "function") {
    throw refusal(name, 'its assets must be a list, such as ["actors/hero"], or a function that returns one.');
  }
  if (owns !== "made" && owns !== "listed") throw refusal(name, 'owns must be "made" or "listed".');
  const file = options.file === undefined ? undefined : toInfo(options.file);
  if (file instanceof DefinedScene || file?.type === "SceneHandle" || typeof options.file === "function") {
    throw refusal(name, "its file must be a scene of the catalog: an address, a build index or an AssetReference.");
  }
  const common = {
    file,
    assets: typeof assets === "function" ? assets : assets.slice(),
    ownsWhatIsMade: owns === "made",
  };
  if (!isHandlerClass(code)) return { ...common, setUp: code as SceneSetup<unknown> };
  return { ...common, handlerClass: code, createHandler: create ?? (() => new code()) };
}

/** Throws if a defined scene would hide a scene or an asset of the catalog. It may have the name of its own file. */
export function assertNotInCatalog(
  { reference: name, definition: { file } }: DefinedScene,
  catalogs: CatalogSet,
): void {
  const [taken] = catalogs.find(name, ["sceneNames", "addresses"]);
  const [own] = file && isCatalogInfo(file) ? catalogs.find(file.reference as string, ["sceneNames", "addresses"]) : [];
  if (!taken || taken.url === own?.url) return;
  throw refusal(name, `the catalog has that name. Choose another, or build on it with { file: ${quote(name)} }.`);
}

const definitionsByHolder = new WeakMap<object, Definitions>();

/** The code that a game has given its scenes. A `SceneSwitcher` shares one among all of its managers. */
export class Definitions {
  readonly handlers = new SceneHandlerRegistry();
  readonly #byName = new Map<string, DefinedScene>();

  /** @param holder A manager, or the `SwitcherLink` that several have in common. */
  static of(holder: object): Definitions {
    const definitions = definitionsByHolder.get(holder) ?? new Definitions();
    definitionsByHolder.set(holder, definitions);
    return definitions;
  }

  /** @param catalogs As far as they are known. A load checks the name against them again. */
  add(name: string, code: unknown, options: object = {}, catalogs?: CatalogSet): DefinedScene {
    if (!name || typeof name !== "string") {
      throw new AddressablesError("INVALID_ARGUMENT", 'define takes a name first, as in define("menu", setUp).');
    }
    if (this.#byName.has(name)) throw refusal(name, "that name is defined already. Choose another, or define it once.");
    const defined = new DefinedScene(name, readDefinition(name, code, options));
    if (catalogs) assertNotInCatalog(defined, catalogs);
    const { handlerClass, createHandler } = defined.definition;
    if (handlerClass) this.handlers.register(defined, handlerClass, createHandler);
    this.#byName.set(name, defined);
    return defined;
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  find(info: ILoadSceneInfo): DefinedScene | undefined {
    if (info instanceof DefinedScene) return info as DefinedScene;
    const isName = info instanceof NameOrAddress || info.type === "Name";
    return isName ? this.#byName.get(info.reference as string) : undefined;
  }

  /** Adds the defined names that are near to an error about an unknown one. */
  withAdvice(error: unknown, { reference }: ILoadSceneInfo): unknown {
    if (!(error instanceof AddressablesError) || typeof reference !== "string" || this.#byName.size === 0) return error;
    const near = didYouMean(reference, this.#byName.keys());
    const { code, key, url } = error;
    return new AddressablesError(code, `${error.message} No defined scene has that name. ${near}`.trim(), { key, url });
  }
}
