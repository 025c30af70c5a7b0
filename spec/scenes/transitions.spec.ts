import { describe, expect, test } from "@jest/globals";
import { AssetReference, LoadingBehavior, LoadingScreen, LoadSceneInfoAddress } from "babylon-addressables";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { createGame, failureOf, gate, GUIDS, settle } from "./game.js";

const SWAP = ["Unloading cave", "teardown cave", "Unloaded cave", "Loaded title", "Active cave > title"];
const OPENING = ["setup title", "Opened title"];

/** A game in the cave, with handlers for the cave and the title. */
async function createGameInCave(hooks = {}) {
  const game = await createGame();
  game.handle("levels/cave", hooks.cave);
  game.handle(0, hooks.title);
  await game.scenes.loadAsync("levels/cave", { setActive: true });
  game.take();
  return game;
}

/** Gives the spinner scene a behavior, and records its completion. */
function addBehavior(game, options) {
  const behavior = new LoadingBehavior(options);
  behavior.progress.onLoadingCompletedObservable.add(() => game.events.push("completed"));
  game.handle("spinner", {
    setupScene() {
      this.loadingBehavior = behavior;
    },
  });
  return behavior;
}

const SCREENS = {
  none: () => ({ sequence: (loading) => [loading, ...SWAP, ...OPENING] }),
  DOM: (game) => {
    // Without a DOM it draws nothing, but it is driven all the same.
    class RecordedScreen extends LoadingScreen {
      show = () => super.show().then(() => game.events.push("shown"));
      hide = () => super.hide().then(() => game.events.push("hidden"));
    }
    return {
      loadingScreen: new RecordedScreen(),
      sequence: (loading) => [loading, "shown", ...SWAP, ...OPENING, "hidden"],
    };
  },
  "a plain scene": () => ({
    loadingScreen: "plain",
    sequence: (loading) => [
      ...["Loading plain", loading, "Loaded plain", "Opened plain", ...SWAP, ...OPENING],
      ...["Unloading plain", "Unloaded plain"],
    ],
  }),
  "a scene with a behavior": (game) => ({
    behavior: addBehavior(game),
    loadingScreen: 2,
    sequence: (loading) => [
      ...["Loading 2", loading, "Loaded spinner", "setup spinner", "Opened spinner", ...SWAP, ...OPENING],
      ...["completed", "Unloading spinner", "teardown spinner", "Unloaded spinner"],
    ],
  }),
};

const REFERENCES = {
  "build index": [() => 0, "0"],
  name: [() => "title", "title"],
  address: [() => "menus/title", "menus/title"],
  AssetReference: [() => new AssetReference(GUIDS.title), GUIDS.title],
  info: [() => new LoadSceneInfoAddress("menus/title"), "menus/title"],
  "handler class": [(game) => game.handle("title"), "title"],
};

describe.each(Object.keys(SCREENS))("with %s as the screen", (kind) => {
  test.each(Object.keys(REFERENCES))("a transition by %s has the whole sequence", async (by) => {
    const game = await createGameInCave();
    const { loadingScreen, sequence } = SCREENS[kind](game);
    const [toReference, logged] = REFERENCES[by];
    const result = await game.scenes.transitionAsync(toReference(game), { loadingScreen });
    expect(game.take()).toEqual(sequence(`Loading ${logged}`));
    expect(result.getScene()).toBe(game.scenes.getActiveScene());
    expect([game.meshNames(), game.host.activeCamera.name, game.errors]).toEqual([["title-mesh"], "title-camera", []]);
    await game.expectNothingLeft();
  });

  test.each(["cancelled", "failed"])("a transition that is %s in its download leaves the source", async (status) => {
    const game = await createGameInCave();
    const { loadingScreen, sequence } = SCREENS[kind](game);
    const answer = gate();
    game.server.misbehave("scenes/title.babylon", { until: answer.opened, status: 404 });
    const transition = game.scenes.transitionAsync(0, { loadingScreen });
    const whole = sequence("Loading 0");
    await until(() => game.events.length === whole.indexOf(SWAP[0]));
    if (status === "cancelled") transition.cancel();
    else answer.open();
    await failureOf(transition);
    expect(transition.status).toBe(status);
    expect(game.take()).toEqual(whole.filter((event) => ![...SWAP, ...OPENING, "completed"].includes(event)));
    expect([game.meshNames(), game.host.activeCamera.name, game.errors]).toEqual([["cave-mesh"], "cave-camera", []]);
    await game.expectNothingLeft();
  });

  test("a setup that throws fails the transition, and takes the target and the screen away", async () => {
    const cause = new Error("No paddle.");
    const game = await createGameInCave({ title: { setupScene: () => Promise.reject(cause) } });
    const { loadingScreen, sequence } = SCREENS[kind](game);
    const error = await failureOf(game.scenes.transitionAsync(0, { loadingScreen }));
    expect(error).toMatchObject({ code: "HANDLER_FAILED", key: 0, cause });
    const undoing = ["Unloading title", "teardown title", "Unloaded title", "Active title > none"];
    const expected = sequence("Loading 0").flatMap((event) => (event === "Opened title" ? undoing : event));
    expect(game.take()).toEqual(expected.filter((event) => event !== "completed"));
    await game.expectNothingLeft();
  });

  test("a cancellation at any event either leaves the source or comes too late", async () => {
    const game = await createGameInCave();
    const { loadingScreen, sequence } = SCREENS[kind](game);
    const whole = sequence("Loading 0");
    for (const [at, event] of whole.entries()) {
      const transition = game.scenes.transitionAsync(0, { loadingScreen });
      game.events.push = (logged) => (logged === event && transition.cancel(), [].push.call(game.events, logged));
      await Promise.allSettled([transition]);
      delete game.events.push;
      const outcome = at < whole.indexOf(SWAP[0]) ? ["cancelled", ["cave-mesh"]] : ["succeeded", ["title-mesh"]];
      expect([event, transition.status, game.meshNames()]).toEqual([event, ...outcome]);
      await game.scenes.transitionAsync("levels/cave");
    }
    expect(game.errors).toEqual([]);
    await game.expectNothingLeft();
  });
});

describe("sources and targets", () => {
  test.each([
    ["active", ["forest", "hud", "cave"]],
    ["all", ["cave"]],
    [
      ["hud", 0],
      ["forest", "cave"],
    ],
    [[], ["title", "forest", "hud", "cave"]],
  ])("from %j leaves %j", async (from, left) => {
    const game = await createGame();
    await game.scenes.loadAsync([0, "levels/forest", "hud"], { setActive: 0 });
    await game.scenes.transitionAsync("levels/cave", { from });
    expect([game.names(), game.scenes.getActiveScene().name]).toEqual([left, "cave"]);
  });

  test("to several scenes, with the chosen one active", async () => {
    const game = await createGame();
    await game.start();
    await game.scenes.transitionAsync(["hud", "levels/forest"], { setActive: 1 });
    expect(game.take()).toEqual([
      ...["Loading hud", "Loading levels/forest", "Unloading title", "Unloaded title", "Loaded hud", "Loaded forest"],
      ...["Active title > forest", "Opened hud", "Opened forest"],
    ]);
  });

  test.each([
    ["a transition to the open scene", (scenes) => scenes.transitionAsync("levels/cave", { args: "easy" })],
    ["a reload", (scenes) => scenes.reloadAsync()],
  ])("%s leaves one fresh copy", async (_, restart) => {
    const game = await createGame();
    game.handle("levels/cave");
    const first = (await game.scenes.transitionAsync("levels/cave", { args: "easy" })).getScene();
    game.host.meshes[0].position.x = 5;
    const second = (await restart(game.scenes)).getScene();
    expect([first.isLoaded, second.isLoaded, second.handler.args]).toEqual([false, true, "easy"]);
    expect(game.host.meshes.map((mesh) => [mesh.position.x, mesh.getTotalVertices()])).toEqual([[0, 4]]);
    await game.expectNothingLeft();
  });

  test("a reload needs an active scene that has a file", async () => {
    const { scenes } = await createGame();
    await expect(scenes.reloadAsync()).rejects.toMatchObject({ code: "NOT_LOADED" });
    scenes.setActiveScene(scenes.createScene("made"));
    await expect(scenes.reloadAsync()).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  });

  test("unloadFirst frees the source before the download, so a failure leaves neither", async () => {
    const game = await createGameInCave();
    await game.scenes.transitionAsync(0, { unloadFirst: true, loadingScreen: game.screen() });
    expect(game.take()).toEqual([
      ...["show screen", "Unloading cave", "teardown cave", "Unloaded cave", "Active cave > none", "Loading 0"],
      ...["Loaded title", "Active none > title", ...OPENING, "hide screen"],
    ]);
    await expect(game.scenes.transitionAsync("nowhere", { unloadFirst: true })).rejects.toThrow("nowhere");
    expect(game.names()).toEqual(["title"]);
    await failureOf(game.scenes.transitionAsync("missing", { unloadFirst: true, loadingScreen: game.screen() }));
    expect([game.names(), game.take().at(-1)]).toEqual([[], "hide screen"]);
    await game.expectNothingLeft();
  });

  test("a transition uses a held load, even one whose signal ends with the source", async () => {
    const game = await createGame();
    game.handle("levels/cave");
    const { signal } = await game.start();
    const held = game.scenes.loadAsync("levels/cave", { allowSceneActivation: false, args: "preloaded" });
    const tied = game.scenes.loadAsync("hud", { allowSceneActivation: false, signal });
    await until(() => held.status === "held" && tied.status === "held");
    const scenes = (await game.scenes.transitionAsync([new AssetReference(GUIDS.cave), "hud"])).getScenes();
    expect((await held).getScene()).toBe(scenes[0]);
    expect([game.names(), scenes[0].handler.args]).toEqual([["cave", "hud"], "preloaded"]);
    expect(game.take().filter((event) => event.startsWith("Loading"))).toEqual(["Loading levels/cave", "Loading hud"]);
    await game.expectNothingLeft();
  });

  test("a transition that fails gives a held load back", async () => {
    const game = await createGame();
    const held = game.scenes.loadAsync("levels/cave", { allowSceneActivation: false });
    await failureOf(game.scenes.transitionAsync(["levels/cave", "missing"]));
    await until(() => held.status === "held");
    held.allowSceneActivation = true;
    expect((await held).getScene().isLoaded).toBe(true);
    await game.expectNothingLeft();
  });
});

describe("overlapping transitions", () => {
  test("ten quick ones run in call order behind one screen, and each gives its own scene", async () => {
    const game = await createGame();
    game.server.misbehave("forest.babylon", { latencyMs: 20 });
    const names = Array.from({ length: 10 }, (_, index) => (index % 2 ? "cave" : "forest"));
    const results = await Promise.all(
      names.map((name, index) => game.scenes.transitionAsync(`levels/${name}`, { loadingScreen: game.screen(index) })),
    );
    expect(results.map((result) => result.getScene().name)).toEqual(names);
    const events = game.take().filter((event) => /^(show|hide|Opened)/.test(event));
    expect(events).toEqual(["show 0", ...names.map((name) => `Opened ${name}`), "hide 0"]);
    expect(game.names()).toEqual(["cave"]);
    await game.expectNothingLeft();
  });

  test("one that is called as the first opens keeps the screen up", async () => {
    const game = await createGame();
    let second;
    const travel = (to) => game.scenes.transitionAsync(to, { loadingScreen: game.screen() });
    game.scenes.onSceneOpenedObservable.addOnce(() => void (second = travel("levels/cave")));
    await travel(0);
    await second;
    expect(game.take().filter((event) => /^(show|hide)/.test(event))).toEqual(["show screen", "hide screen"]);
  });

  test("the screen goes when the one that was waiting for it is cancelled", async () => {
    const game = await createGame();
    const first = game.scenes.transitionAsync(0, { loadingScreen: game.screen() });
    game.server.hold("cave.babylon");
    const second = game.scenes.transitionAsync("levels/cave", { loadingScreen: game.screen("other") });
    await first;
    expect(game.events).not.toContain("hide screen");
    second.cancel();
    await failureOf(second);
    expect(game.take().filter((event) => /^(show|hide)/.test(event))).toEqual(["show screen", "hide screen"]);
  });

  test("a double click joins, by any kind of reference, but other args do not", async () => {
    const game = await createGame();
    const click = (to, speed) => game.scenes.transitionAsync(to, { args: { speed }, loadingScreen: game.screen() });
    const [first, second, third] = await Promise.all([click(0, 1), click("menus/title", 1), click(0, 2)]);
    expect(second.getScene()).toBe(first.getScene());
    expect(third.getScene()).not.toBe(first.getScene());
    expect(game.take().filter((event) => event.startsWith("Loading"))).toHaveLength(2);
  });

  test("cancelling either of two joined calls cancels both, and a call after that starts afresh", async () => {
    const game = await createGame();
    const release = game.server.hold("cave.babylon");
    const clicks = [1, 2].map(() => game.scenes.transitionAsync("levels/cave"));
    await until(() => game.server.requestsFor("cave.babylon").length);
    clicks[1].cancel();
    release();
    await game.scenes.transitionAsync("levels/cave");
    expect([...clicks.map((click) => click.status), game.names()]).toEqual(["cancelled", "cancelled", ["cave"]]);
  });
});

describe("screens", () => {
  test("the download overlaps the fade, and the source stays until the screen is up", async () => {
    const game = await createGameInCave();
    const fade = gate();
    const screen = game.screen("screen", { show: () => fade.opened });
    const transition = game.scenes.transitionAsync(0, { loadingScreen: screen });
    await until(() => transition.progress === 0.9);
    await settle();
    expect([game.names(), screen.values[0], screen.values.at(-1)]).toEqual([["cave"], 0, 1]);
    transition.cancel();
    await failureOf(transition);
    expect(game.take()).toEqual(["Loading 0", "hide screen"]);
    await game.expectNothingLeft();
  });

  test.each(["spinner", "itself"])(
    "the gates of a behavior wait for their script, with %s as the screen",
    async (kind) => {
      const game = await createGameInCave();
      const behavior = addBehavior(game, { waitForScriptedStart: true, waitForScriptedEnd: true });
      const options = { loadingScreen: kind === "itself" ? behavior : kind };
      for (const [target, source] of [
        [0, "cave"],
        ["levels/cave", "title"],
      ]) {
        const transition = game.scenes.transitionAsync(target, options);
        await until(() => transition.progress === 0.9 && behavior.progress.value === 1);
        await settle();
        expect(game.scenes.getActiveScene().name).toBe(source);
        behavior.progress.startTransition();
        await until(() => game.take().includes("completed"));
        await settle();
        expect([transition.isDone, game.host.activeCamera.name === "spinner-camera"]).toEqual([
          false,
          kind !== "itself",
        ]);
        behavior.progress.endTransition();
        await transition;
      }
      await game.expectNothingLeft();
    },
  );

  test("a cancellation fails the transition at the start gate, and only ends the wait at the end gate", async () => {
    const game = await createGameInCave();
    const behavior = addBehavior(game, { waitForScriptedStart: true, waitForScriptedEnd: true });
    const atStart = game.scenes.transitionAsync(0, { loadingScreen: "spinner" });
    await until(() => behavior.progress.value === 1);
    atStart.cancel();
    await failureOf(atStart);
    expect([game.names(), game.host.activeCamera.name]).toEqual([["cave"], "cave-camera"]);

    behavior.waitForScriptedStart = false;
    const atEnd = game.scenes.transitionAsync(0, { loadingScreen: "spinner" });
    await until(() => game.events.includes("completed"));
    atEnd.cancel();
    await atEnd;
    expect(game.names()).toEqual(["title"]);
  });

  test("a loading scene that cannot be loaded fails the transition and leaves the source", async () => {
    const game = await createGameInCave();
    const error = await failureOf(game.scenes.transitionAsync(0, { loadingScreen: "missing" }));
    expect([error.key, error.status, game.names()]).toEqual(["missing", 404, ["cave"]]);
    await settle();
    expect(game.errors).toEqual([]);
    await game.expectNothingLeft();
  });

  test("what the target's setup assigns on the host waits for the loading scene to go", async () => {
    const game = await createGame();
    const behavior = addBehavior(game, { waitForScriptedEnd: true });
    game.handle("levels/forest", { setupScene: () => void (game.host.fogMode = 1) });
    const transition = game.scenes.transitionAsync("levels/forest", { loadingScreen: "spinner" });
    await until(() => game.events.includes("completed"));
    expect(game.host.fogMode).toBe(0);
    behavior.progress.endTransition();
    await transition;
    expect([game.host.fogMode, game.host.activeCamera.name]).toEqual([1, "forest-camera"]);
  });

  test.each(["catalog.json", "cave.babylon"])("showError gives Retry and Back when %s fails", async (file) => {
    const game = await createGame();
    game.server.misbehave(file, { status: 503, times: 3 });
    const answers = ["retry", "back", "retry"];
    const showError = async (error) => (game.events.push(`error ${error.status}`), answers.shift());
    const travel = () => game.scenes.transitionAsync("levels/cave", { loadingScreen: game.screen("s", { showError }) });
    const take = () => game.take().filter((event) => /^(show|hide|error|Opened)/.test(event));
    await expect(travel()).rejects.toMatchObject({ code: "DOWNLOAD_FAILED" });
    expect(take()).toEqual(["show s", "error 503", "error 503", "hide s"]);
    await travel();
    expect(take()).toEqual(["show s", "error 503", "Opened cave", "hide s"]);
    await game.expectNothingLeft();
  });

  test("a cancellation ends the wait for the player's answer", async () => {
    const game = await createGame();
    let asked;
    const showError = (_, signal) => ((asked = signal), gate().opened);
    const transition = game.scenes.transitionAsync("missing", { loadingScreen: game.screen("screen", { showError }) });
    await until(() => asked);
    transition.cancel();
    expect([(await failureOf(transition)).name, asked.aborted]).toEqual(["AbortError", true]);
    expect(game.take().at(-1)).toBe("hide screen");
  });

  test("a screen or a listener that throws is reported and breaks nothing", async () => {
    expectLogged(
      ...["show", "set", "hide", "onProgress", "listener", "async listener", "error listener"].map(
        (message) => new RegExp(`^error: ${message}$`),
      ),
    );
    const game = await createGameInCave();
    const thrower = (message) => () => {
      throw new Error(message);
    };
    const loadingScreen = { show: thrower("show"), setProgress: thrower("set"), hide: async () => thrower("hide")() };
    game.scenes.onSceneLoadedObservable.add(thrower("listener"), undefined, true);
    game.scenes.onSceneOpenedObservable.add(async () => thrower("async listener")());
    game.scenes.onErrorObservable.add(thrower("error listener"), undefined, true);
    await game.scenes.transitionAsync(0, { loadingScreen, onProgress: thrower("onProgress") });
    expect(game.take()).toEqual(["Loading 0", ...SWAP, ...OPENING]);
    const messages = new Set(game.errors.map((error) => error.message));
    expect(messages).toEqual(new Set(["show", "set", "hide", "listener", "async listener", "onProgress"]));
  });
});
