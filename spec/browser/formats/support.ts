/**
 * Serves files, each with its own name as address, and gives the page `host`, `scenes`, `warnings`, `load`, `hold`,
 * `settled` and all that `createHost` returns.
 */
export async function setUp({ page, server, open }, files, { kind = "lean", engineOptions = {}, options = {} } = {}) {
  const entries = Object.keys(files).map((name) => ({ address: name, path: name }));
  server.add({ ...files, "catalog.json": { version: 1, entries } });
  await open(kind);
  await page.evaluate(
    ([engineOptions, options]) => {
      Object.assign(window, createHost(engineOptions), { warnings: [] });
      window.scenes = new lib.AdvancedSceneManager(host, { catalog: "catalog.json", ...options });
      scenes.onWarningObservable.add(({ code, message }) =>
        warnings.push(`${code} ${message.replaceAll(`${origin}/`, "")}`),
      );
      window.load = async (address, more = { setActive: true }) => (await scenes.loadAsync(address, more)).getScene();
      window.hold = (address) =>
        new Promise((resolve, reject) => {
          const onProgress = (value) => value === 1 && resolve({ operation });
          const operation = scenes.loadAsync(address, { setActive: true, allowSceneActivation: false, onProgress });
          operation.catch(reject);
        });
      // Babylon frees shaders from a timer, and then at the end of a frame.
      window.settled = async () => {
        for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => setTimeout(resolve, 5, drawFrame()));
        // The engine makes these once, whenever it first binds a texture that is not ready.
        void [engine.emptyTexture, engine.emptyCubeTexture];
        return { ...census(host), ...webGl.live() };
      };
    },
    [engineOptions, options],
  );
}

/** Call it after `setUp`. Loads and unloads each file in turn, with the materials library, and gives the warnings. */
export const warningsOfLoading = (page, addresses) =>
  page.evaluate(async (addresses) => {
    await importMaterialLibrary();
    for (const address of addresses) await scenes.unloadAsync(await load(address));
    return warnings;
  }, addresses);

/** Which of red, green and blue are lit. */
export const hue = (colour) => colour.map((channel, at) => (channel > 100 ? "rgb"[at] : "")).join("") || "black";
