import { CreateAudioEngineAsync } from "@babylonjs/core/AudioV2/webAudio/webAudioEngine.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import HavokPhysics from "@babylonjs/havok";
import { LoadingScreen, SceneSwitcher } from "babylon-addressables";

// Webpack finds Havok's .wasm file by itself. The audio engine must exist before a scene lists a sound.
export const [havok, audio] = await Promise.all([HavokPhysics(), CreateAudioEngineAsync({ disableDefaultUI: true })]);

export const engine = new Engine(document.querySelector("canvas"), true, { adaptToDeviceRatio: true });
export const game = new SceneSwitcher(engine, { catalog: "content/catalog.json" });

const loadingScreen = new LoadingScreen({ retry: true, tips: ["Steer against the roll to brake."] });

export function goTo(name: string): void {
  // The screen has shown the failure and the player chose Back. The old scene plays on, if there is one.
  game.transitionAsync(name, { loadingScreen }).catch(() => game.host ?? goTo(name));
}
