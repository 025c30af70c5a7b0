import { level } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";

test.beforeEach(async ({ page, open, server }) => {
  server.add({ "A.babylon": level("a"), "B.babylon": level("b") });
  await open();
  await page.evaluate(async () => {
    const catalog = { version: 1, buildScenes: ["A.babylon", "B.babylon"] };
    window.scenes = new lib.AdvancedSceneManager(createHost().host, { catalog, addressablesOptions: { retries: 0 } });
    await scenes.loadAsync("A", { setActive: true });
    window.outcomeOf = async (operation) => [
      await operation.then(
        () => "done",
        (error) => error.code ?? error.name,
      ),
      scenes.getActiveScene().name,
      document.querySelectorAll("dialog").length,
    ];
  });
});

test("Retry loads again, and Back or a cancellation leaves the source with no screen", async ({
  page,
  server,
  logs,
}) => {
  logs.expect(/error: .*B.babylon: the server answered 503/);
  const start = () =>
    page.evaluate(() => {
      window.loadingScreen ??= new lib.LoadingScreen({ retry: true, fadeSeconds: 0.02 });
      window.outcome = outcomeOf((window.operation = scenes.transitionAsync("B", { loadingScreen })));
    });
  const outcome = () => page.evaluate(() => window.outcome);
  const mend = server.misbehave("B.babylon", { status: 503 });

  await start();
  await expect(page.getByRole("alert")).toContainText("Loading failed");
  await page.getByRole("button", { name: "Back" }).click();
  expect(await outcome()).toEqual(["DOWNLOAD_FAILED", "A", 0]);

  await start();
  await page.getByRole("alert").waitFor();
  await page.evaluate(() => operation.cancel());
  expect(await outcome()).toEqual(["AbortError", "A", 0]);

  await start();
  await page.getByRole("alert").waitFor();
  mend();
  await page.getByRole("button", { name: "Retry" }).click();
  expect(await outcome()).toEqual(["done", "B", 0]);
});

const CONNECTION = "Check your connection and try again.";
const SERVER = "The server is not available right now. Try again in a moment.";
const CONTENT = "This part of the game could not be loaded. Try again later.";

for (const [fault, advice, message] of [
  [{ drop: true }, CONNECTION, /error: .*B.babylon.*CORS/],
  [{ status: 503 }, SERVER, /error: .*B.babylon: the server answered 503/],
  [{ status: 404 }, CONTENT, /error: .*B.babylon: the server answered 404/],
  [{ body: '{"meshes":' }, CONTENT, /error: .*B.babylon.*cut off/],
] as const) {
  test(`after ${JSON.stringify(fault)} the player gets advice, and the log the cause`, async ({
    page,
    server,
    logs,
  }) => {
    logs.expect(message);
    server.misbehave("B.babylon", fault);
    await page.evaluate(() => {
      void scenes.transitionAsync("B", { loadingScreen: new lib.LoadingScreen({ retry: true }) });
    });
    await expect(page.getByRole("alert")).toHaveText(`Loading failed${advice}`);
  });
}

test("without Retry a failure does not wait for the minimum time", async ({ page, server }) => {
  server.misbehave("B.babylon", { status: 404 });
  const outcome = await page.evaluate(() =>
    outcomeOf(scenes.transitionAsync("B", { loadingScreen: new lib.LoadingScreen({ minimumSeconds: 3600 }) })),
  );
  expect(outcome).toEqual(["DOWNLOAD_FAILED", "A", 0]);
});

test("a fader is opaque at the swap, and feedback follows the operation", async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const seen = [];
    scenes.onSceneUnloadingObservable.add(() =>
      seen.push(getComputedStyle(document.querySelector(".ba-fader")).opacity),
    );
    const operation = scenes.transitionAsync("B", { loadingScreen: new lib.Fader() });
    const label = document.createElement("output");
    lib.bindProgressText(operation, label);
    seen.push(label.textContent);
    seen.push(await outcomeOf(operation), label.textContent);
    return seen;
  });
  expect(seen).toEqual(["0%", "1", ["done", "B", 0], "100%"]);
});
