import { scenes, showTitle } from "./game.js";
import { openInspector } from "./inspector/inspector.js";
import { byId } from "./page.js";
import { LEVELS, setUpLevel } from "./scenes/level.js";
import { Loading } from "./scenes/loading.js";
import { setUpPause, setUpResults, setUpTitle } from "./scenes/menus.js";
import { Player } from "./scenes/player.js";
import { Drift, FitView, Hover } from "./scripts.js";

// A file is named by its build index, its name or its address.
scenes.define("Title", setUpTitle, { file: 0 });
scenes.define("Loading", Loading, { file: "Loading" });
scenes.define("Pause", setUpPause, { file: "Pause" });
scenes.define("Results", setUpResults, { file: "Results" });
scenes.define("player", Player, { file: "actors/player" });
for (const name of LEVELS) {
  scenes.define(name, setUpLevel, { file: `levels/${name}`, assets: ["actors/gem", "actors/urchin"] });
}
// Nodes ask for these scripts in their metadata.
scenes.updater.register("Drift", Drift);
scenes.updater.register("FitView", FitView);
scenes.updater.register("Hover", Hover);

const engine = scenes.host.getEngine();
engine.runRenderLoop(() => scenes.host.render());
new ResizeObserver(() => engine.resize()).observe(byId("canvas"));
openInspector(scenes.addressables);
showTitle();

// For trying things in the browser's console.
Object.assign(window, { scenes });
