import { hashedContent } from "../../support/hashed-content.js";
import { level, png } from "../../support/scene-files.js";

export const [RED, BLUE] = [
  [255, 0, 0],
  [0, 0, 255],
];

/** A built game of two levels that share a wall of this colour. */
export function game(colour = RED, catalog = "game/catalog.json") {
  const sources = {
    "one.babylon": level("one", { texture: "wall.png" }),
    "two.babylon": level("two", { texture: "wall.png" }),
    "wall.png": png(colour),
  };
  const labels = { "one.babylon": ["chapter"], "two.babylon": ["chapter"] };
  const dependencies = { "one.babylon": ["wall.png"], "two.babylon": ["wall.png"] };
  return hashedContent(sources, { labels, dependencies, catalog });
}

/** Starts the game in an open test page: `addressables`, `warnings`, and `play(address)`, which gives the wall's colour. */
export function start(page, catalog = "game/catalog.json", options = {}) {
  return page.evaluate(
    ([catalog, options]) => {
      const { host, colourAt } = createHost();
      const addressables = new lib.Addressables(catalog, { retryDelayMs: 1, ...options });
      const scenes = new lib.AdvancedSceneManager(host, { catalog: addressables });
      const warnings = [];
      addressables.onWarningObservable.add(({ message }) => warnings.push(message));
      const play = async (address) => {
        await scenes.transitionAsync(address);
        return colourAt().map((channel) => (channel > 127 ? 255 : 0));
      };
      Object.assign(window, { host, colourAt, addressables, scenes, warnings, play });
    },
    [catalog, options],
  );
}

export const play = (page, address) => page.evaluate((address) => window.play(address), address);

export const download = (page, key) => page.evaluate((key) => addressables.downloadDependenciesAsync(key), key);

export const sizeOf = (page, key) => page.evaluate((key) => addressables.getDownloadSizeAsync(key), key);

/** How many files and catalogs all of the origin's caches hold. */
export const storedCount = (page) =>
  page.evaluate(async () => {
    const lists = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
    return lists.flat().length;
  });
