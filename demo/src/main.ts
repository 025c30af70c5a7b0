import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { Game } from "./game.js";
import { Level } from "./handlers/level.js";
import { Loading } from "./handlers/loading.js";
import { Pause } from "./handlers/pause.js";
import { Player } from "./handlers/player.js";
import { Results } from "./handlers/results.js";
import { Title } from "./handlers/title.js";
import { openInspector } from "./inspector/inspector.js";
import { simulatedFetch } from "./inspector/simulated-link.js";
import { byId } from "./page.js";
import { Drift, FitView, Hover } from "./scripts.js";

const canvas = byId<HTMLCanvasElement>("canvas");
const engine = new Engine(canvas, true, { adaptToDeviceRatio: true, limitDeviceRatio: 2 });
const host = new Scene(engine);
const scenes = new AdvancedSceneManager(host, {
  catalog: "content/catalog.json",
  addressablesOptions: { fetch: simulatedFetch, retries: 2, retryDelayMs: 250 },
});
const game = new Game(scenes);

scenes.handlers.register(0, Title, () => new Title(game));
scenes.handlers.register("Loading", Loading);
scenes.handlers.register("Pause", Pause, () => new Pause(game));
scenes.handlers.register("Results", Results, () => new Results(game));
scenes.handlers.register("actors/player", Player);
// The level files ask for this handler in their metadata, and nodes ask for these scripts in theirs.
scenes.handlers.registerName("Level", Level, () => new Level(game));
scenes.updater.register("Drift", Drift);
scenes.updater.register("FitView", FitView);
scenes.updater.register("Hover", Hover);

engine.runRenderLoop(() => host.render());
new ResizeObserver(() => engine.resize()).observe(canvas);
openInspector(scenes.addressables);
game.showTitle();

// For trying things in the browser's console.
Object.assign(window, { scenes });
