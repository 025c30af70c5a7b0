import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Effect } from "@babylonjs/core/Materials/effect.js";
import { expect, test } from "@jest/globals";
import { SceneHandler, SceneSwitcher } from "babylon-addressables";
import fc from "fast-check";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { afterTest } from "../support/clean-up.js";
import { allowLogged } from "../support/logs.js";
import { serve, until } from "../support/node-host.js";
import { ASSET_FILES, buildRoom } from "./support.js";

const numRuns = Number(process.env.MODEL_SEQUENCES ?? 100);
const seed = Number(process.env.MODEL_SEED ?? 1);
const EXPECTED_FAILURES = ["DOWNLOAD_FAILED", "NOT_LOADED", "HANDLER_FAILED", "DISPOSED"];

Effect.PersistentMode = true;

const kind = (name, fields = {}) => fc.record({ kind: fc.constant(name), ...fields });
const rarely = fc.constantFrom(false, false, false, true);
const target = fc.constantFrom("room", "room", "mine", "hud", "missing");
const screen = fc.constantFrom(undefined, undefined, "slow", "retrying", "spinner", "room");
const call = fc.oneof(
  { weight: 5, arbitrary: kind("go", { target, screen, unloadFirst: rarely }) },
  { weight: 1, arbitrary: kind("reload", { screen }) },
);
const command = fc.oneof(
  { weight: 10, arbitrary: call },
  { weight: 4, arbitrary: kind("hold", { target, screen }) },
  { weight: 4, arbitrary: kind("allow", { back: fc.nat(2), isAllowed: fc.boolean() }) },
  { weight: 3, arbitrary: kind("cancel", { back: fc.nat(2) }) },
  {
    weight: 5,
    arbitrary: kind("arm", {
      hook: fc.constantFrom("setup", "unload"),
      effect: fc.oneof(fc.constantFrom("dawdle", "throw"), call),
    }),
  },
  { weight: 1, arbitrary: kind("dispose") },
);
const step = fc.record({ after: fc.constantFrom("nothing", "microtasks", "task", 1, 4, 12), command });

class Run {
  operations = [];
  armed = [];
  faults = [];
  screensUp = 0;
  /** The handlers whose setup has been called, and whose `onSceneUnload` has not. */
  owed = new Set();

  constructor(engine, server) {
    const game = (this.game = new SceneSwitcher(engine, {
      catalog: `${server.url}catalog.json`,
      addressablesOptions: { retries: 0 },
    }));
    const { owed } = this;
    const runHook = (hook) => this.runHook(hook);
    class Mine extends SceneHandler {
      setupScene = () => (owed.add(this), runHook("setup"));
      onSceneUnload = () => (owed.delete(this), runHook("unload"));
    }
    game.define("room", (scene) => (buildRoom(scene), runHook("setup")), { assets: ["tree"] });
    game.define("mine", Mine, { file: "levels/cave" });
    game.onErrorObservable.add((error) => EXPECTED_FAILURES.includes(error.code) || this.faults.push(error));
    game.onSceneShownObservable.add(({ host }) => host === game.host || this.faults.push("An unseen scene was shown."));
  }

  async runHook(hook) {
    const at = this.armed.findIndex((each) => each.hook === hook);
    if (at < 0) return;
    const [{ effect }] = this.armed.splice(at, 1);
    await (effect === "dawdle" ? sleep(4) : nextTurn());
    if (effect === "throw") throw new Error("Armed to throw.");
    // A held level's setup that awaits a transition to its own scene waits for itself.
    const couldTakeOwnLevel = this.hasHeld && effect.target !== "hud";
    if (effect.kind && !couldTakeOwnLevel) await this.execute(effect);
  }

  screen(kind) {
    if (kind !== "slow" && kind !== "retrying") return kind;
    const answers = ["retry", "back"];
    return {
      show: () => (this.screensUp++ && this.faults.push("Two screens are up."), sleep(2)),
      setProgress: () => {},
      hide: () => (this.screensUp--, sleep(2)),
      ...(kind === "retrying" && { showError: () => sleep(1, answers.shift()) }),
    };
  }

  execute({ kind, target, screen, unloadFirst, back, isAllowed, ...hook }) {
    const { game } = this;
    const options = { loadingScreen: this.screen(screen), unloadFirst };
    this.hasHeld ||= kind === "hold" || isAllowed === false;
    const earlier = this.operations.at(-1 - back);
    const operation = {
      go: () => game.transitionAsync(target, options),
      hold: () => game.transitionAsync(target, { ...options, allowSceneActivation: false }),
      reload: () => game.reloadAsync(options),
      allow: () => void (earlier && (earlier.allowSceneActivation = isAllowed)),
      cancel: () => earlier?.cancel(),
      arm: () => void this.armed.push(hook),
      dispose: () => game.dispose(),
    }[kind]();
    if (operation) this.operations.push(operation);
    return operation;
  }

  async wait(after) {
    if (after === "microtasks") for (let turn = 0; turn < 5; turn++) await null;
    else if (after !== "nothing") await (after === "task" ? nextTurn() : sleep(after));
    this.game.render();
  }

  async finish() {
    const { game } = this;
    await until(() => {
      for (const operation of this.operations) operation.allowSceneActivation = true;
      return this.operations.every(({ isDone }) => isDone);
    });
    for (const operation of this.operations) {
      const outcome = await operation.catch((error) => error);
      if (operation.status === "failed" && !EXPECTED_FAILURES.includes(outcome.code)) throw outcome;
    }
    const hosts = game.engine.scenes.map((host) => host === game.host);
    expect([hosts, game.isTransitioning, this.screensUp, this.faults]).toEqual([game.host ? [true] : [], false, 0, []]);
    expect(game.manager?.getActiveScene()?.isLoaded ?? null).toBe(game.host && true);
    game.dispose();
    expect([game.engine.scenes.length, this.owed.size]).toEqual([0, 0]);
  }
}

test(
  `${numRuns} random sequences of a switcher's calls settle, with one host left and no screen`,
  async () => {
    allowLogged("Could not download", "Armed to throw", "none to reload", "is disposed", /failed in its .*cancelled/);
    const engine = new NullEngine();
    afterTest(() => engine.dispose());
    const server = await serve(ASSET_FILES);
    const holdsFor = async (sequence) => {
      const run = new Run(engine, server);
      try {
        for (const { after, command } of sequence) {
          await run.wait(after);
          run.execute(command);
        }
        await run.finish();
      } finally {
        run.armed = [];
        run.game.dispose();
        engine.endFrame();
      }
    };
    const sequences = fc.array(step, { minLength: 2, maxLength: 10, size: "max" });
    const options = { numRuns, seed, path: process.env.MODEL_PATH, endOnFailure: true, includeErrorInReport: true };
    await fc.assert(fc.asyncProperty(sequences, holdsFor), options);
  },
  60_000 + numRuns * 1000,
);
