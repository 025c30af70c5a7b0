import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import { Effect } from "@babylonjs/core/Materials/effect.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { expect, test } from "@jest/globals";
import { Addressables, AdvancedSceneManager, LoadingBehavior, SceneHandler, Traveler } from "babylon-addressables";
import fc from "fast-check";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { census } from "../support/census.js";
import { allowLogged } from "../support/logs.js";
import { createHost, serve } from "../support/node-host.js";
import { CATALOG, FILES, record } from "./game.js";
import { NAME_OF, predict, sequences } from "./model-commands.js";
import { NodeModel } from "./model-nodes.js";

// For a long run: MODEL_SEQUENCES=10000 MODEL_SEED=7 npm run test:node -- model
// To replay one failure, add the MODEL_PATH that it prints.
const numRuns = Number(process.env.MODEL_SEQUENCES ?? 100);
const seed = Number(process.env.MODEL_SEED ?? 1);
const EXPECTED_FAILURES = ["DOWNLOAD_FAILED", "NOT_LOADED", "HANDLER_FAILED", "DISPOSED"];

// Or every sequence would spend most of its time on the same few shaders.
Effect.PersistentMode = true;

/** The engine's observers are left out: they belong to its cache of shaders, which outlives scenes. */
const censusOfHost = (host) => Object.entries(census(host)).filter(([key]) => !key.startsWith("engine."));

/** One manager, the calls made on it, and what its events say its state should be. */
class Run {
  operations = [];
  armed = [];
  hooksRunning = 0;
  screensUp = 0;
  /** Each scene's events, in the order in which the scenes entered. */
  stories = new Map();
  persistent = new Set();
  active = null;
  /** Broken promises. A listener cannot throw them, because the manager would catch that. */
  faults = [];
  undoFaults = [];

  constructor(engine, server) {
    this.server = server;
    this.host = new Scene(engine);
    // Babylon makes this once for the host, when it first draws a mesh that has no material.
    void this.host.defaultMaterial;
    this.emptyHost = censusOfHost(this.host);
    this.addressables = new Addressables(CATALOG, { baseUrl: server.url, retries: 0, stallTimeoutMs: 60 });
    // So small a budget that building and freeing take many tasks, and other calls come in between.
    const scenes = new AdvancedSceneManager(this.host, { catalog: this.addressables, frameBudgetMs: 0.2 });
    Object.assign(this, {
      scenes,
      traveler: new Traveler(scenes),
      events: record(scenes),
      nodes: new NodeModel(scenes, () => this.isQuiet),
    });
    for (const event of ["Loaded", "Opened", "Unloading", "Unloaded"]) {
      scenes[`onScene${event}Observable`].add((scene) => this.tell(scene, event));
    }
    scenes.onActiveSceneChangedObservable.add(({ previous, current }) => {
      if (previous !== this.active) this.faults.push("A change of the active scene went unannounced.");
      this.active = current;
    });
    scenes.onErrorObservable.add((error) => EXPECTED_FAILURES.includes(error.code) || this.faults.push(error));
    const runHook = (handler, hook) => this.runHook(handler.loadedScene, hook);
    class Handler extends SceneHandler {
      loadingBehavior = new LoadingBehavior();
      setupScene = () => runHook(this, "setupScene");
      onSceneUnload = () => runHook(this, "onSceneUnload");
    }
    for (const reference of [0, "levels/cave", "core", "spinner"]) scenes.handlers.register(reference, Handler);
    const setUpAsync = (scene) => this.setUpDefinedAsync(scene);
    class DefinedHandler extends Handler {
      setupScene = () => setUpAsync(this.loadedScene);
    }
    scenes.define("room", setUpAsync, { assets: ["levels/forest", "difficulty/hard"] });
    scenes.define("mine", DefinedHandler, { file: "hud", assets: () => ["levels/forest"] });
    scenes.define("waiting", setUpAsync);
  }

  /** Makes objects before and after whatever the hook is armed to do, and gives none of them to `own`. */
  async setUpDefinedAsync(scene) {
    const camera = new TargetCamera("eye", Vector3.Zero(), scene.host);
    scene.host.onBeforeRenderObservable.add(() => camera.isDisposed() && this.faults.push("An observer is left."));
    this.nodes.makeInSetup(scene);
    await this.runHook(scene, "setupScene");
    this.nodes.makeInSetup(scene);
  }

  tell(scene, event) {
    this.stories.set(scene, `${this.stories.get(scene) ?? ""}${event} `);
  }

  async runHook(scene, hook) {
    if (scene.handler) this.tell(scene, hook);
    const at = this.armed.findIndex((each) => each.hook === hook);
    if (at < 0) return;
    const [{ effect }] = this.armed.splice(at, 1);
    this.hooksRunning++;
    try {
      await (effect === "dawdle" ? sleep(4) : nextTurn());
      if (effect === "throw") throw new Error("Armed to throw.");
      if (effect.kind) await this.execute(effect);
    } finally {
      this.hooksRunning--;
    }
  }

  screen(kind) {
    if (kind === "gated") {
      const behavior = new LoadingBehavior({ waitForScriptedStart: true, waitForScriptedEnd: true });
      behavior.progress.onProgressObservable.add(() => setTimeout(() => behavior.progress.startTransition(), 2));
      behavior.progress.onLoadingCompletedObservable.add(() => setTimeout(() => behavior.progress.endTransition(), 2));
      return behavior;
    }
    if (kind !== "slow" && kind !== "retrying") return kind;
    const answers = ["retry", "back"];
    return {
      show: () => (this.screensUp++ && this.faults.push("Two screens are up."), sleep(2)),
      setProgress: () => {},
      hide: () => (this.screensUp--, sleep(2)),
      ...(kind === "retrying" && { showError: () => sleep(1, answers.shift()) }),
    };
  }

  /** Makes a call and gives its operation, or acts on an earlier one. */
  execute(command) {
    const { scenes, traveler } = this;
    const { kind, reference, references, back } = command;
    const options = { ...command, loadingScreen: this.screen(command.screen) };
    const operation = {
      load: () => scenes.loadAsync(references, options),
      hold: () => scenes.loadAsync(references, { ...options, allowSceneActivation: false }),
      transition: () => scenes.transitionAsync(references, options),
      reload: () => scenes.reloadAsync(options),
      unload: () => scenes.unloadAsync(reference),
      unloadAll: () => scenes.unloadAllAsync(),
      travel: () => traveler.loadScene(reference, undefined, options),
      travelUnload: () => traveler.unloadScene(reference),
      repeat: () => void (this.operations.length && this.execute(this.operations.at(-1).command)),
      allow: () => void Object.assign(this.operations.at(-1 - back)?.operation ?? {}, { allowSceneActivation: true }),
      cancel: () => this.operations.at(-1 - back)?.operation.cancel(),
      fault: () => void this.undoFaults.push(this.server.misbehave(command.file, { ...command.fault, times: 1 })),
      arm: () => void this.armed.push(command),
      nodes: () => command.steps.forEach((step) => this.nodes.execute(step)),
      dispose: () => scenes.dispose(),
    }[kind]();
    if (!operation) return undefined;
    let last = 0;
    operation.onProgressObservable.add((value) =>
      value >= last && value <= 1 ? (last = value) : this.faults.push(value),
    );
    this.operations.push({ command, operation });
    return operation;
  }

  get isQuiet() {
    return !this.hooksRunning && this.operations.every(({ operation }) => operation.status !== "running");
  }

  async waitUntil(condition) {
    for (const deadline = Date.now() + 15_000; !condition(); await sleep(0)) {
      this.host.render();
      if (Date.now() > deadline) {
        const running = this.operations.filter(({ operation }) => !operation.isDone).map(({ command }) => command);
        throw new Error(`Never settled: ${JSON.stringify(running)} after ${this.events.join(", ")}`);
      }
    }
  }

  async wait(after) {
    const count = this.events.length;
    if (after === "microtasks") for (let turn = 0; turn < 5; turn++) await null;
    else if (after === "task") await nextTurn();
    else if (after === "everything") await this.waitUntil(() => this.isQuiet);
    else if (after !== "nothing") {
      // It wakes in the middle of the step that sends the event, where a poll would only see the end.
      const reached = new Promise((resolve) => {
        this.events.push = (event) => [].push.call(this.events, event) >= count + after && resolve();
      });
      let isOver = false;
      await Promise.race([reached, this.waitUntil(() => isOver || this.isQuiet)]);
      isOver = true;
    }
  }

  /** The manager and the host agree with the events. */
  expectConsistent() {
    const { scenes, host } = this;
    const loaded = [...this.stories].filter(([, story]) => !story.includes("Unloading")).map(([scene]) => scene);
    const names = loaded.map((scene) => scene.name);
    expect(scenes.getLoadedScenes().map((scene) => loaded.indexOf(scene))).toEqual([...loaded.keys()]);
    expect([scenes.totalSceneCount, this.screensUp, this.faults]).toEqual([loaded.length, 0, []]);
    this.nodes.expectConsistent();
    expect(names.filter((name) => ![...NAME_OF.values()].includes(name))).toEqual([]);
    expect(scenes.getActiveScene() === this.active).toBe(true);
    if (this.active) expect(this.active.isLoaded && host.activeCamera === this.active.camera).toBe(true);
    for (const story of this.stories.values()) {
      expect(story).toMatch(/^Loaded (setupScene )?(Opened |(Opened )?Unloading (onSceneUnload )?Unloaded )$/);
      if (story.includes("Unloaded")) expect(story.includes("setupScene")).toBe(story.includes("onSceneUnload"));
    }
  }

  /** Makes a call while nothing else runs, and compares the outcome with the model's. */
  async executeAlone(command) {
    const loaded = this.scenes.getLoadedScenes();
    const scenes = loaded.map((scene) => ({ name: scene.name, persistent: this.persistent.has(scene) }));
    const before = { scenes, active: scenes[loaded.indexOf(this.active)] };
    const isPlain = !this.armed.length && this.operations.every(({ operation }) => operation.isDone);
    const operation = this.execute(command);
    if (!operation || command.kind === "hold" || !isPlain || !this.knowsPersistence) return;
    await this.wait("everything");
    if (operation.status !== "succeeded" && command.unloadFirst) return;
    const expected = operation.status === "succeeded" ? predict(before, command) : before;
    const now = this.scenes.getLoadedScenes();
    expect([now.map((scene) => scene.name), now.indexOf(this.active)]).toEqual([
      expected.scenes.map((scene) => scene.name),
      expected.scenes.indexOf(expected.active),
    ]);
  }

  /** A reload or a borrowed load passes persistence on, which the results alone do not show. */
  get knowsPersistence() {
    const commands = this.operations.slice(0, -1).map(({ command }) => command);
    return !commands.some((command) => command.persistent) || !commands.some(({ kind }) => kind === "reload");
  }

  notePersistence() {
    for (const { command, operation } of this.operations) {
      if (!command.persistent || operation.status !== "succeeded") continue;
      for (const scene of operation.getResult().getScenes()) this.persistent.add(scene);
    }
  }

  async finish() {
    await this.wait("everything");
    this.armed = [];
    for (const { operation } of this.operations) operation.allowSceneActivation = true;
    await this.wait("everything");
    this.expectConsistent();
    for (const { command, operation } of this.operations) {
      const outcome = await operation.catch((error) => error);
      if (operation.status === "failed" && !EXPECTED_FAILURES.includes(outcome.code)) throw outcome;
      if (operation.status !== "succeeded" || !command.references) continue;
      expect(outcome.getScenes().map((scene) => scene.name)).toEqual(
        command.references.map((each) => NAME_OF.get(each)),
      );
    }
    if (!this.scenes.isDisposed) await this.scenes.unloadAsync(this.scenes.getLoadedScenes());
    this.nodes.disposeRest();
    await this.waitUntil(() => !this.addressables.inspect().assets.length);
    this.scenes.dispose();
    this.expectConsistent();
    // A disposal does not wait for a cancelled build to clean up.
    await this.waitUntil(() => JSON.stringify(censusOfHost(this.host)) === JSON.stringify(this.emptyHost)).catch(
      () => {},
    );
    expect(censusOfHost(this.host)).toEqual(this.emptyHost);
  }

  dispose() {
    for (const undo of this.undoFaults) undo();
    this.server.requests.length = 0;
    this.host.dispose();
    this.host.getEngine().endFrame();
    this.addressables.dispose();
  }
}

// Jest itself fails the test if a rejection goes unhandled.
test(
  `${numRuns} random sequences of overlapping calls settle, pair their events and leave nothing behind`,
  async () => {
    allowLogged("Could not download", "Armed to throw", "is not loaded", "none to reload", "manager is disposed");
    // A hook has awaited a call that a later command cancelled.
    allowLogged(/failed in its .*: The (operation was cancelled|scene was unloaded)/);
    const engine = createHost().getEngine();
    const server = await serve(FILES);
    const holdsFor = async (sequence) => {
      const run = new Run(engine, server);
      try {
        for (const { after, command } of sequence) {
          await run.wait(after);
          if (after === "everything") {
            run.expectConsistent();
            run.notePersistence();
            await run.executeAlone(command);
          } else run.execute(command);
        }
        await run.finish();
      } finally {
        run.dispose();
      }
    };
    await fc.assert(fc.asyncProperty(sequences, holdsFor), {
      numRuns,
      seed,
      path: process.env.MODEL_PATH,
      endOnFailure: true,
      includeErrorInReport: true,
    });
  },
  60_000 + numRuns * 1000,
);
