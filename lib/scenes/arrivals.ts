// The code that brings scenes in. Managers import it lazily, so it arrives beside the catalog and not before the game.
export { Batch } from "./batch.js";
export { runLoadAsync } from "./load.js";
export { Transition } from "./transition.js";
