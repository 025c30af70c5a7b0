import { BRIDGES, GARDEN } from "./courses.js";
import { audio, engine, game, goTo, havok } from "./game.js";
import { setUpLevel } from "./level.js";
import { setUpMenu } from "./menu.js";

// "basics" and "sounds" are labels in the catalog. All that a scene lists or makes ends with it.
game.define("menu", setUpMenu, { assets: ["basics"] });
game.define("garden", (scene) => setUpLevel(scene, GARDEN), { assets: ["basics", "sounds"] });
game.define("bridges", (scene) => setUpLevel(scene, BRIDGES), { assets: ["basics", "sounds", "models/crate"] });

engine.runRenderLoop(() => game.render());
addEventListener("resize", () => engine.resize());
goTo("menu");

// For trying things in the browser's console.
Object.assign(window, { game, havok, audio });
