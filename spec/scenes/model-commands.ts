import fc from "fast-check";
import { nodeCommands } from "./model-nodes.js";

/** The scenes that sequences use, of the test catalog and defined, by the references that name them. */
export const NAME_OF = new Map<string | number, string>([
  [0, "title"],
  ["menus/title", "title"],
  ["levels/forest", "forest"],
  ["levels/cave", "cave"],
  ["core", "MAIN"],
  ["room", "room"],
  ["mine", "mine"],
]);

const reference = fc.constantFrom(...NAME_OF.keys());
const references = fc.array(reference, { minLength: 1, maxLength: 2 });
const rarely = fc.constantFrom(false, false, false, true);
const screen = fc.constantFrom(undefined, undefined, "slow", "retrying", "gated", "plain", "spinner", "waiting");
const kind = (name: string, fields = {}) => fc.record({ kind: fc.constant(name), ...fields });

const load = kind("load", { references, setActive: fc.boolean(), persistent: rarely });
const from = fc.constantFrom("active", "active", "all", []);
const transition = kind("transition", { references, screen, from, unloadFirst: rarely });
const call = fc.oneof(
  { weight: 3, arbitrary: load },
  { weight: 5, arbitrary: transition },
  { weight: 3, arbitrary: kind("unload", { reference }) },
  { weight: 2, arbitrary: kind("travel", { reference, additive: fc.boolean(), screen }) },
  { weight: 1, arbitrary: kind("travelUnload", { reference }) },
  { weight: 1, arbitrary: kind("reload", { screen }) },
  { weight: 1, arbitrary: kind("unloadAll") },
);

const file = fc.constantFrom("scenes/title", "forest", "cave", "scenes/spinner").map((name) => `${name}.babylon`);
const fault = fc.constantFrom({ status: 503 }, { drop: true }, { cutAfter: 50 }, { stallAfter: 50 }, { latencyMs: 8 });

const command = fc.oneof(
  { weight: 24, arbitrary: call },
  { weight: 5, arbitrary: kind("hold", { references, setActive: fc.boolean() }) },
  { weight: 2, arbitrary: kind("allow", { back: fc.nat(3) }) },
  { weight: 5, arbitrary: kind("cancel", { back: fc.nat(3) }) },
  { weight: 2, arbitrary: kind("repeat") },
  { weight: 4, arbitrary: kind("fault", { file, fault }) },
  {
    weight: 8,
    // What the next such hook of any scene does.
    arbitrary: kind("arm", {
      hook: fc.constantFrom("setupScene", "onSceneUnload"),
      effect: fc.oneof(fc.constantFrom("dawdle", "throw"), call),
    }),
  },
  { weight: 1, arbitrary: kind("dispose") },
  { weight: 16, arbitrary: kind("nodes", { steps: fc.array(nodeCommands, { minLength: 1, maxLength: 5 }) }) },
);

/** `after` is what passes before a command: nothing, microtasks, a task, some events, or all that is under way. */
export const sequences = fc.array(
  fc.record({ after: fc.constantFrom("nothing", "microtasks", "task", 1, 1, 2, 4, "everything"), command }),
  { minLength: 2, maxLength: 15, size: "max" },
);

/** The loaded scenes, oldest first, and the active one, after a call that ran alone and succeeded. */
export function predict({ scenes, active }, command) {
  const make = (reference) => ({ name: NAME_OF.get(reference), persistent: !!command.persistent });
  const made = (command.references ?? [command.reference]).map(make);
  const ordinary = scenes.filter((scene) => !scene.persistent && scene.name !== "MAIN");
  const change = (leaving, entering, chosen?) => {
    const staying = scenes.filter((scene) => !leaving.includes(scene));
    return {
      scenes: [...staying, ...entering],
      active: chosen ?? (leaving.includes(active) ? staying.at(-1) : active),
    };
  };
  switch (command.kind) {
    case "load":
      return change([], made, command.setActive ? made[0] : undefined);
    case "transition": {
      const isSource = (scene) => command.from === "all" || (command.from === "active" && scene === active);
      return change(ordinary.filter(isSource), made, made[0]);
    }
    case "travel":
      return command.additive ? change([], made, active ?? made[0]) : change(ordinary, made, made[0]);
    case "reload": {
      const copy = { ...active };
      return change([active], [copy], copy);
    }
    case "unloadAll":
      return change(ordinary, []);
    default:
      return change([scenes.findLast((scene) => scene.name === made[0].name)], []);
  }
}
