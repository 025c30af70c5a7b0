import { expect, test } from "@jest/globals";
import { AddressablesPlugin } from "babylon-addressables/webpack";
import HtmlWebpackPlugin from "html-webpack-plugin";
import webpack from "webpack";
import WebpackDevServer from "webpack-dev-server";
import { afterTest } from "../support/clean-up.js";
import { until } from "../support/node-host.js";
import { photo } from "../support/optimizable-files.js";
import { png } from "../support/scene-files.js";
import { Workspace, game } from "./workspace.js";

function compilerFor(workspace: Workspace, { plugins = [], ...options } = {}) {
  workspace.write({ "main.js": "" });
  return webpack({
    mode: "none",
    context: workspace.root,
    entry: "./main.js",
    output: { path: workspace.path("dist") },
    infrastructureLogging: { level: "none" },
    stats: "none",
    plugins: [new AddressablesPlugin({ catalog: "content/catalog.json", ...options }), ...plugins],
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

test("the plugin optimizes as the command does", async () => {
  const workspace = new Workspace({ ...game(), "content/textures/bark.png": photo(128) });
  const { compilation } = await compile(workspace, { optimize: { rules: [{ files: "none/*", exempt: true }] } });
  expect([compilation.errors, compilation.warnings.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringContaining("matches no file")],
  ]);
  await workspace.run("build ./content --out ./out --optimize");
  expect(workspace.snapshot("dist/content")).toEqual(workspace.snapshot("out"));
});

test("the plugin adds preload links for the catalog and a scene to each page", async () => {
  const workspace = new Workspace(game());
  const pages = () => ["index.html", "deep/game.html"].map((filename) => new HtmlWebpackPlugin({ filename }));
  const linksOf = (page) =>
    [...workspace.text(`dist/${page}`).matchAll(/rel="preload" as="fetch" crossorigin href="(.*?)"/g)].map(
      ([, url]) => url,
    );
  await compile(workspace, { preload: true, plugins: pages() });
  const { files } = workspace.json("dist/content/catalog.json");
  expect(linksOf("index.html")).toEqual(["content/catalog.json", `content/${files["levels/Title.babylon"].url}`]);
  await compile(workspace, { preload: "forest", plugins: pages() });
  const { url } = files["levels/forest.babylon"].forms.compressed;
  expect(linksOf("deep/game.html")).toEqual(["../content/catalog.json", `../content/${url}`]);

  expect((await compile(workspace, { preload: "forrest" })).toString("errors-only")).toContain(
    "no address or build scene",
  );
  expect((await compile(workspace, { preload: true })).toString("errors-warnings")).toContain("found no HTML page");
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
