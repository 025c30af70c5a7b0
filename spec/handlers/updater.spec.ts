import { expect, test } from "@jest/globals";
import { SceneHandler } from "babylon-addressables";
import { createGame, failureOf, settle } from "../scenes/game.js";
import { expectLogged } from "../support/logs.js";
import { level, mesh } from "../support/scene-files.js";

const PHASES = ["rise", "ready", "tick", "fixedTick", "lateTick", "stop"];

/** Gives an object every phase, each writing to the log. */
function withPhases(script, name, log) {
  for (const phase of PHASES) script[phase] = (seconds) => log.push([phase, name, seconds ?? ""].join(" ").trim());
  return script;
}

const scriptedCave = (...scripts) => ({
  "cave.babylon": level("cave", { meshes: [mesh("bat", { metadata: { scripts } })] }),
});

test("scripts start after the setup, phase by phase, and stop after onSceneUnload", async () => {
  const files = scriptedCave({ key: "Flap", values: { speed: 2 } }, { key: "Flap", enabled: false });
  const { scenes, host, events, take } = await createGame({ files });
  class Flap {
    constructor(node, values) {
      withPhases(this, `${node.name}x${values.speed}`, events);
    }
  }
  scenes.updater.register("Flap", Flap);
  class Cave extends SceneHandler {
    async setupScene() {
      withPhases(this, "handler", events);
      scenes.updater.attach(withPhases({}, "attached", events), this.loadedScene);
      await settle();
      host.render();
      events.push(`set up with ${scenes.updater.getScript(host.meshes[0], Flap).constructor.name}`);
    }
    onSceneOpened = () => events.push("onSceneOpened");
    onSceneUnload = () => events.push("onSceneUnload");
  }
  scenes.handlers.register("levels/cave", Cave);
  const all = (phase, seconds = "") =>
    ["handler", "batx2", "attached"].map((name) => `${phase} ${name} ${seconds}`.trim());

  await scenes.loadAsync("levels/cave");
  expect(take().slice(2)).toEqual([
    "set up with Flap",
    ...all("rise"),
    ...all("ready"),
    "onSceneOpened",
    "Opened cave",
  ]);
  scenes.updater.update(0.05);
  expect(take()).toEqual([
    ...all("tick", 0.05),
    ...all("fixedTick", 0.02),
    ...all("fixedTick", 0.02),
    ...all("lateTick", 0.05),
  ]);
  host.render();
  expect(take()).toEqual([...all("tick", 0), ...all("lateTick", 0)]);
  await scenes.unloadAllAsync();
  scenes.updater.update(0.05);
  expect(take()).toEqual(["Unloading cave", "onSceneUnload", ...all("stop"), "Unloaded cave"]);
});

test("the time scale, the pause and the cap on a long frame", async () => {
  const { updater } = (await createGame()).scenes;
  const log = [];
  const enemy = updater.attach(withPhases({}, "enemy", log));
  updater.attach({ runsWhilePaused: true, tick: (seconds) => log.push(`menu ${seconds}`) });
  await settle();
  expect(log.splice(0)).toEqual(["rise enemy", "ready enemy"]);
  Object.assign(updater, { timeScale: 0.5, fixedStep: 0.125 });
  updater.update(60);
  expect(log.splice(0)).toEqual(["tick enemy 0.125", "menu 0.125", "fixedTick enemy 0.125", "lateTick enemy 0.125"]);
  updater.paused = true;
  updater.update(0.25);
  enemy.dispose();
  enemy.dispose();
  expect(log).toEqual(["menu 0.25", "stop enemy"]);
});

test("a script that throws is reported once and stops no other", async () => {
  expectLogged(/Object.tick threw: .*JSON/, "Object.ready threw: Later.");
  const { scenes, errors } = await createGame();
  let ticks = 0;
  scenes.updater.attach({ tick: () => JSON.parse("{"), ready: () => Promise.reject(new Error("Later.")) });
  scenes.updater.attach({ tick: () => ticks++ });
  for (let frame = 0; frame < 3; frame++) scenes.updater.update(0.01);
  await settle();
  expect(ticks).toBe(3);
  expect(errors.map((error) => [error.code, error.cause.name])).toEqual([
    ["HANDLER_FAILED", "SyntaxError"],
    ["HANDLER_FAILED", "Error"],
  ]);
});

test("a script that is not registered is a warning, which fails a strict load", async () => {
  expectLogged('The node "bat" names the script "__proto__"');
  const files = scriptedCave("__proto__");
  const lenient = await createGame({ files });
  const warnings = [];
  lenient.scenes.onWarningObservable.add((warning) => warnings.push(warning));
  await lenient.scenes.loadAsync("levels/cave");
  expect(warnings).toMatchObject([{ code: "MISSING_IMPORT", key: "__proto__" }]);

  const strict = await createGame({ files, strict: true });
  expect((await failureOf(strict.scenes.loadAsync("levels/cave"))).code).toBe("MISSING_IMPORT");
  await strict.expectNothingLeft();
});
