import { expect, test } from "@jest/globals";
import { AddressablesPlugin } from "babylon-addressables/webpack";
import webpack from "webpack";
import WebpackDevServer from "webpack-dev-server";
import { afterTest } from "../support/clean-up.js";
import { until } from "../support/node-host.js";
import { png } from "../support/scene-files.js";
import { Workspace, game } from "./workspace.js";

function compilerFor(workspace: Workspace, options = {}) {
  workspace.write({ "main.js": "" });
  return webpack({
    mode: "none",
    context: workspace.root,
    entry: "./main.js",
    output: { path: workspace.path("dist") },
    infrastructureLogging: { level: "none" },
    stats: "none",
    plugins: [new AddressablesPlugin({ catalog: "content/catalog.json", ...options })],
  });
}

const compile = (workspace: Workspace, options = {}) =>
  new Promise<webpack.Stats>((resolve, reject) =>
    compilerFor(workspace, options).run((error, stats) => (error ? reject(error) : resolve(stats))),
  );

test("the plugin emits what the command builds, and the declarations", async () => {
  const workspace = new Workspace(game());
  const stats = await compile(workspace, { out: "assets/game", types: "keys.d.ts" });
  expect([stats.hasErrors(), stats.hasWarnings()]).toEqual([false, false]);
  await workspace.run("build ./content --out ./out");
  expect(workspace.snapshot("dist/assets/game")).toEqual(workspace.snapshot("out"));
  expect(workspace.text("keys.d.ts")).toContain(`| "forest"`);
});

test("the plugin reports faults as compilation errors with their place, or as warnings where allowed", async () => {
  const workspace = new Workspace(game());
  workspace.remove("content/textures");
  const printed = (await compile(workspace)).toString("errors-warnings");
  expect(
    printed.match(/ERROR in \S*content\/levels\/\w+.babylon:\d+:\d+\nThe texture .* does not exist/g),
  ).toHaveLength(2);
  expect(workspace.has("dist/content")).toBe(false);
  const { compilation } = await compile(workspace, { allowMissing: true });
  expect([compilation.errors.length, compilation.warnings.length]).toEqual([0, 2]);
});

test("the plugin does not emit over the sources", async () => {
  const workspace = new Workspace(game());
  const before = workspace.snapshot("content");
  expect((await compile(workspace, { out: "../content" })).toString("errors-only")).toContain("holds the source file");
  expect(workspace.snapshot("content")).toEqual(before);
});

test("the dev server serves the content, and rebuilds when it changes, goes missing or comes back", async () => {
  const workspace = new Workspace(game());
  const compiler = compilerFor(workspace);
  let latest: webpack.Stats | undefined;
  compiler.hooks.done.tap("test", (stats) => void (latest = stats));
  const server = new WebpackDevServer(
    { host: "127.0.0.1", port: 0, client: false, hot: false, static: false },
    compiler,
  );
  await server.start();
  afterTest(() => server.stop());
  const get = (name: string) => fetch(`http://127.0.0.1:${server.server.address().port}/content/${name}`);
  const servedTexture = async () => {
    const { files } = await (await get("catalog.json")).json();
    return Buffer.from(await (await get(files["textures/bark.png"].url)).arrayBuffer());
  };
  expect(await servedTexture()).toEqual(png([90, 60, 30]));

  const firstHash = latest.hash;
  workspace.write({ "content/textures/bark.png": png([1, 2, 3]) });
  await until(() => latest.hash !== firstHash);
  expect(await servedTexture()).toEqual(png([1, 2, 3]));

  workspace.remove("content/textures");
  await until(() => latest.hasErrors());
  expect(await servedTexture()).toEqual(png([1, 2, 3]));

  workspace.write({ "content/textures/bark.png": png([4, 5, 6]) });
  await until(() => !latest.hasErrors());
  expect(await servedTexture()).toEqual(png([4, 5, 6]));
});
