import { readdirSync } from "node:fs";
import { glbWith } from "../../support/gltf-files.js";
import { png } from "../../support/scene-files.js";
import { hue, setUp } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";

const FILES = { "a.glb": glbWith(), "t.png": png([0, 255, 0]) };

/** The test page's chunk that holds Babylon's glTF loader. */
const loaderChunk = () => `js/${readdirSync(process.env.TEST_PAGES).find((name) => name.startsWith("glTFLoader-"))}`;

test("the glTF loader is requested beside the file", async ({ page, server, open }) => {
  await setUp({ page, server, open }, FILES);
  const release = server.hold("a.glb");
  const loading = page.evaluate(() => load("a.glb").then(() => colourAt()));
  await expect.poll(() => server.requestsFor(loaderChunk()).length).toBe(1);
  release();
  expect(hue(await loading)).toBe("g");
});

test("a glTF loader that fails to download is a failed download, with Retry", async ({ page, server, open, logs }) => {
  logs.expect("Part of the application's code could not be loaded");
  await setUp({ page, server, open }, FILES);
  const mend = server.misbehave(loaderChunk(), { status: 503 });
  expect(await page.evaluate(() => load("a.glb").catch((error) => error.code))).toBe("DOWNLOAD_FAILED");
  const loading = page.evaluate(async () => {
    await scenes.transitionAsync("a.glb", { loadingScreen: new lib.LoadingScreen({ retry: true }) });
    return colourAt();
  });
  await expect(page.getByRole("alert")).toContainText("connection");
  mend();
  await page.getByRole("button", { name: "Retry" }).click();
  expect(hue(await loading)).toBe("g");
});
