import type { LoadedScene } from "babylon-addressables";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const element = document.getElementById(id);
  if (!element) throw new Error(`index.html has no #${id}.`);
  return element as Kind;
}

/** Shows a section of the page, and gives its buttons their actions, for as long as a scene is loaded. */
export function showSection(scene: LoadedScene, id: string, buttons: Record<string, () => unknown> = {}): void {
  byId(id).hidden = false;
  scene.own(() => (byId(id).hidden = true));
  for (const [button, action] of Object.entries(buttons)) {
    byId(button).addEventListener("click", action, { signal: scene.signal });
  }
}

export function onEscape(scene: LoadedScene, action: () => unknown): void {
  addEventListener("keydown", (event) => event.code === "Escape" && !event.repeat && action(), {
    signal: scene.signal,
  });
}

export const asClock = (seconds: number) =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
