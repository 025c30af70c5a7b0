// The code that brings scenes in. Managers import it lazily, so it arrives beside the catalog and not before the game.
export { Batch } from "./operations/load-group.js";
export { runLoadAsync } from "./operations/load.js";
export { Transition } from "./operations/transition.js";
