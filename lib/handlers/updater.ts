import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import { attempt } from "../common/notify.js";
import { type IScript, type NamedScript, type ScriptClass, scriptsNamedBy } from "./script.js";

/** A node, or a `LoadedScene`. */
export type ScriptOwner = Node | { readonly isLoaded: boolean };

/** @internal What the updater needs to know about scenes. */
export interface ScriptWorld {
  /** The scene whose unload ends an owner. */
  sceneOf(owner: ScriptOwner | undefined): object | undefined;
  /** The scene that an owner is in or hangs under. Its scripts wait for that scene's setup. */
  sceneAround(owner: ScriptOwner | undefined): object | undefined;
  /** Makes something go with a node when that moves to another scene. */
  followNode(thing: object, node: object): void;
  /** Whether the scene's setup has yet to finish. */
  isOpening(scene: object): boolean;
  /** Runs work that calls scripts. Until it ends, what appears is made by the script that was last announced. */
  runScripts(work: () => void): void;
  announceScriptOf(owner: ScriptOwner | undefined): void;
  report(error: unknown): void;
  warn(warning: AddressablesError): void;
}

type Phase = Exclude<keyof IScript, "runsWhilePaused">;

interface Attachment {
  readonly script: IScript;
  readonly owner: ScriptOwner | undefined;
  /** The scene whose setup the script waits for, even if its node moves meanwhile. */
  waitsFor: object | undefined;
  hasRisen?: boolean;
  /** Each phase is reported once, or a fault in `tick` would flood the log. */
  reported?: Set<Phase>;
}

const isDisposed = (owner: ScriptOwner | undefined) => !!owner && "isDisposed" in owner && owner.isDisposed();

/** Drives scene handlers and scripts: `rise` on all, `ready` on all, then `tick`, `fixedTick` and `lateTick`. */
export class Updater {
  /** Multiplies the time that scripts see. The default is 1. Babylon's own animations have `scene.animationTimeScale`. */
  timeScale = 1;
  /** Stops the ticks of every script but those that have `runsWhilePaused`. */
  paused = false;
  /** The seconds between two `fixedTick`s. The default is 0.02. */
  fixedStep = 1 / 50;
  /** The most seconds that one frame counts for, so that the game does not leap after a stall. The default is 0.25. */
  maxFrameSeconds = 0.25;

  readonly #classes = new Map<string, ScriptClass>();
  readonly #waiting = new Set<Attachment>();
  readonly #running = new Set<Attachment>();
  /** The nodes whose named scripts are attached. */
  readonly #served = new WeakSet<Node>();
  readonly #world: ScriptWorld;
  #unspentSeconds = 0;

  /** @internal */
  constructor(world: ScriptWorld) {
    this.#world = world;
  }

  /** Gives a script the name by which nodes ask for it in `metadata.scripts`. */
  register<Owner extends Node>(name: string, script: ScriptClass<IScript, Owner>): void {
    if (typeof script !== "function") {
      throw new AddressablesError("INVALID_ARGUMENT", `The script "${name}" must be a class.`, { key: name });
    }
    this.#classes.set(name, script as ScriptClass);
  }

  /**
   * Runs a script until the result is disposed or its owner goes. It starts after its scene's setup, or else as soon
   * as the calling code has returned. A node takes its scripts along when it moves to another scene.
   *
   * @example
   * ```ts
   * scenes.updater.attach({ tick: (seconds) => (door.rotation.y += seconds) }, door);
   * ```
   */
  attach(script: IScript, owner?: ScriptOwner): IDisposable {
    if (!script || typeof script !== "object" || (owner !== undefined && owner !== Object(owner))) {
      throw new AddressablesError("INVALID_ARGUMENT", "attach takes a script object, then a node or a LoadedScene.");
    }
    const attachment = { script, owner, waitsFor: this.#world.sceneAround(owner) };
    const hasEnded = owner && "isLoaded" in owner && !owner.isLoaded;
    if (!hasEnded) this.#waiting.add(attachment);
    queueMicrotask(() => this.start());
    const result = { dispose: () => this.#remove(attachment) };
    if (owner) this.#world.followNode(result, owner);
    return result;
  }

  /** Attaches the scripts that these nodes name, once for each node. A scene and its prefab instances need no call. */
  attachNamedScripts(nodes: Iterable<Node>): void {
    this.attachScriptsOf(nodes, { hasWarnedOfEditor: false });
  }

  /** @internal All of the Editor's scripts need the same import, so one warning stands for them. */
  attachScriptsOf(nodes: Iterable<Node>, { hasWarnedOfEditor }: { hasWarnedOfEditor: boolean }): void {
    for (const node of nodes) {
      const named = this.#served.has(node) ? [] : scriptsNamedBy(node);
      if (named.length) this.#served.add(node);
      for (const script of named) {
        const Script = this.#classes.get(script.name);
        if (Script) this.#construct(Script, script, node);
        else if (!script.isOfEditor || !hasWarnedOfEditor) this.#world.warn(unregistered(script, node));
        hasWarnedOfEditor ||= !Script && !!script.isOfEditor;
      }
    }
  }

  #construct(Script: ScriptClass, { name, values }: NamedScript, node: Node): void {
    this.#world.runScripts(() => {
      this.#world.announceScriptOf(node);
      attempt(
        () => this.attach(new Script(node, values), node),
        (cause) => this.#fail(`The constructor of the script "${name}"`, cause),
      );
    });
  }

  /** The first script of this class on a node or a scene, or `null`. */
  getScript<Script>(owner: ScriptOwner, type: abstract new (...parameters: never[]) => Script): Script | null {
    const found = this.#all().find((attachment) => attachment.owner === owner && attachment.script instanceof type);
    return (found?.script as Script | undefined) ?? null;
  }

  /** Runs one frame. The host does this before it draws; call it yourself on a server that draws nothing. */
  update(seconds: number): void {
    this.start();
    this.#world.runScripts(() => this.#tickAll(seconds));
  }

  #tickAll(seconds: number): void {
    const real = Math.min(seconds, this.maxFrameSeconds) || 0;
    const scaled = Math.max(real * this.timeScale, 0) || 0;
    const frame = [...this.#running];
    const callAll = (phase: Phase, time: number, timeWhilePaused?: number) => {
      for (const attachment of frame) {
        const given = this.paused ? (attachment.script.runsWhilePaused ? timeWhilePaused : undefined) : time;
        if (isDisposed(attachment.owner)) this.#remove(attachment);
        else if (given !== undefined && this.#running.has(attachment)) this.#call(attachment, phase, given);
      }
    };
    callAll("tick", scaled, real);
    if (!this.paused && this.fixedStep > 0 && scaled < Infinity) {
      // The addend keeps a sum such as 0.1 + 0.2 from falling just short of a whole step.
      for (this.#unspentSeconds += scaled; this.fixedStep > 0 && this.#unspentSeconds + 1e-9 >= this.fixedStep;) {
        this.#unspentSeconds -= this.fixedStep;
        callAll("fixedTick", this.fixedStep);
      }
    }
    callAll("lateTick", scaled, real);
  }

  /** @internal Throws the warning that `attachNamedScripts` would give. */
  assertRegistered(nodes: Iterable<Node>): void {
    for (const node of nodes) {
      for (const script of scriptsNamedBy(node)) if (!this.#classes.has(script.name)) throw unregistered(script, node);
    }
  }

  /** @internal Starts every script whose scene is set up. */
  start(): void {
    if (!this.#waiting.size) return;
    const starting = [...this.#waiting].filter(({ waitsFor }) => !waitsFor || !this.#world.isOpening(waitsFor));
    for (const attachment of starting) {
      attachment.waitsFor = undefined;
      this.#waiting.delete(attachment);
      if (!isDisposed(attachment.owner)) this.#running.add(attachment);
    }
    this.#world.runScripts(() => {
      for (const phase of ["rise", "ready"] as const) {
        for (const attachment of starting) {
          if (!this.#running.has(attachment)) continue;
          attachment.hasRisen = true;
          this.#call(attachment, phase);
        }
      }
    });
  }

  /** @internal Removes the scripts of these scenes and of disposed nodes. Without scenes, removes all. */
  stop(scenes?: ReadonlySet<object | undefined>): void {
    for (const attachment of this.#all()) {
      const { owner } = attachment;
      if (!scenes || isDisposed(owner) || scenes.has(this.#world.sceneOf(owner))) this.#remove(attachment);
      else if (scenes.has(attachment.waitsFor)) {
        // Its node has moved out of a scene that never opened.
        attachment.waitsFor = this.#world.sceneOf(owner);
        queueMicrotask(() => this.start());
      }
    }
  }

  #all(): Attachment[] {
    return [...this.#running, ...this.#waiting];
  }

  #remove(attachment: Attachment): void {
    this.#waiting.delete(attachment);
    const isStopOwed = this.#running.delete(attachment) && attachment.hasRisen;
    if (isStopOwed) this.#world.runScripts(() => this.#call(attachment, "stop"));
  }

  #call(attachment: Attachment, phase: Phase, seconds?: number): void {
    const { script } = attachment;
    if (!script[phase]) return;
    this.#world.announceScriptOf(attachment.owner);
    attempt(
      () => script[phase]!(seconds!),
      (cause) => {
        if ((attachment.reported ??= new Set()).has(phase)) return;
        attachment.reported.add(phase);
        this.#fail(`${script.constructor?.name}.${phase}`, cause);
      },
    );
  }

  #fail(what: string, cause: unknown): void {
    this.#world.report(new AddressablesError("HANDLER_FAILED", `${what} threw: ${messageOf(cause)}`, { cause }));
  }
}

function unregistered({ name, isOfEditor }: NamedScript, node: Node): AddressablesError {
  const forEditor = isOfEditor
    ? ', or for a Babylon Editor project add editor() from "babylon-addressables/editor" to the extensions'
    : "";
  const message = `The node "${node.name}" names the script "${name}". Register it with updater.register before loading${forEditor}.`;
  return new AddressablesError("MISSING_IMPORT", message, { key: name });
}
