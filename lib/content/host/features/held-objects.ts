import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { hasExplicitOwner } from "../../ownership/claims.js";
import type { Owner } from "../../ownership/owner.js";
import { guardHostListeners } from "../guard-listeners.js";
import { HostState } from "../host-state.js";
import { endsWith } from "./ends-with.js";

/** The settings of a host that hold an object which a scene can own. */
const SETTINGS = {
  environmentTexture: (host: Scene): object => host,
  actionManager: (host: Scene): object => host,
  frameGraph: (host: Scene): object => host,
  colorGradingTexture: (host: Scene): object => host.imageProcessingConfiguration,
};

type Setting = keyof typeof SETTINGS;
type Value = object | null | undefined;

const NAMES = Object.keys(SETTINGS) as Setting[];

function isDisposedTexture(value: object): boolean {
  const texture = value as Partial<BaseTexture>;
  return !!texture.getInternalTexture && !texture.getScene!() && !texture.getInternalTexture();
}

/** Gives a setting its earlier value back when its object has ended with a scene. */
export class HeldObjects {
  /** The values that each setting has had, oldest first. */
  readonly #history = new Map<Setting, Value[]>();
  readonly #ended = new WeakSet<object>();

  constructor(private readonly host: Scene) {}

  static of(host: Scene): HeldObjects {
    return HostState.of(host).part(HeldObjects);
  }

  noteValues(): void {
    for (const name of NAMES) {
      const value = Reflect.get(SETTINGS[name](this.host), name) as Value;
      const history = this.#history.get(name) ?? [];
      if (history.length > 0 && history.at(-1) === value) continue;
      // A return to an earlier value undoes those since.
      const before = history.includes(value) ? history.slice(0, history.indexOf(value)) : history;
      this.#history.set(name, [...before.filter((each) => !this.#hasEnded(each)), value]);
    }
  }

  /** Call it while these scenes still own their objects. */
  expectEndOf(leaving: readonly Owner[]): void {
    this.noteValues();
    for (const value of [...this.#history.values()].flat()) {
      if (value && isDisposedWith(leaving, value)) this.#ended.add(value);
    }
  }

  replaceEnded(): void {
    for (const name of NAMES) {
      const holder = SETTINGS[name](this.host);
      const value = Reflect.get(holder, name) as Value;
      const next = this.valueAfter(name, value, []);
      if (next !== value) guardHostListeners(this.host, () => Reflect.set(holder, name, next));
    }
    this.noteValues();
  }

  /** What a setting with this value will hold once these scenes have gone. */
  valueAfter(name: Setting, value: Value, leaving: readonly Owner[]): Value {
    const stays = (each: Value) => !each || !(this.#hasEnded(each) || isDisposedWith(leaving, each));
    return stays(value) ? value : (this.#history.get(name)?.findLast(stays) ?? null);
  }

  #hasEnded(value: Value): boolean {
    return !!value && (this.#ended.has(value) || isDisposedTexture(value));
  }
}

/** What a defined scene merely made stays for as long as something needs it. */
export const isDisposedWith = (leaving: readonly Owner[], thing: object): boolean =>
  hasExplicitOwner(thing) && endsWith(leaving, thing);
