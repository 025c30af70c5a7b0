import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { SceneSwitcher } from "babylon-addressables";
import { gate, record } from "../scenes/game.js";
import { afterTest } from "../support/clean-up.js";
import { serve } from "../support/node-host.js";
import { ASSET_FILES, buildRoom, namesOf } from "./support.js";

/** A switcher whose "menu" is on show. */
export async function createSwitcher() {
  const engine = new NullEngine();
  afterTest(() => engine.dispose());
  const server = await serve(ASSET_FILES);
  const game = new SceneSwitcher(engine, { catalog: `${server.url}catalog.json`, addressablesOptions: { retries: 0 } });
  const events = [];
  game.onManagerCreatedObservable.add((manager) => record(manager, events));
  game.onSceneShownObservable.add((scene) => events.push(`Shown ${scene.name}`));
  game.define("menu", buildRoom);
  await game.transitionAsync("menu");
  events.length = 0;
  const screen = (more = {}) => ({
    values: [],
    show: () => void events.push("show"),
    setProgress(value) {
      this.values.push(value);
    },
    hide: () => void events.push("hide"),
    ...more,
  });
  /** Defines a scene whose setup waits for the gate that this returns. */
  const defineSlow = (name, options = {}) => {
    const finish = gate();
    game.define(name, (scene) => (buildRoom(scene), events.push(`setup ${name}`), finish.opened), options);
    return finish;
  };
  const take = (pattern = /./) => events.splice(0).filter((event) => pattern.test(event));
  /** The meshes on show, and the number of hosts that the engine has. */
  const state = () => [namesOf(game.host?.meshes ?? []), engine.scenes.length];
  return { engine, server, game, events, screen, defineSlow, take, state };
}
