import { afterAll, expect, test } from "@jest/globals";
import { watchCatalogAsync } from "babylon-addressables/build";
import { setTimeout as sleep } from "node:timers/promises";
import { afterTest } from "../support/clean-up.js";
import { until } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";
import { Workspace, catalogOf, game } from "./workspace.js";

// A closed chokidar watcher leaves timers of one second, which Jest would report as a leak.
afterAll(() => sleep(1000));

async function watching(workspace: Workspace, out = "out") {
  const outcomes: string[] = [];
  const watcher = await watchCatalogAsync(workspace.path("content/catalog.json"), {
    out: workspace.path(out),
    onBuild: ({ filesWritten }) => outcomes.push(`wrote ${filesWritten}`),
    onError: ({ message }) => outcomes.push(message),
  });
  afterTest(() => watcher.closeAsync());
  /** Makes a change, and waits until this is the latest outcome. */
  const expectAfter = async (change: () => void, expected: RegExp) => {
    const count = outcomes.length;
    change();
    await until(() => outcomes.length > count && expected.test(outcomes.at(-1)));
  };
  return { outcomes, expectAfter };
}

test("watching rebuilds for a texture and for the catalog, with the output inside the sources' folder", async () => {
  const workspace = new Workspace(game());
  const { outcomes, expectAfter } = await watching(workspace, "content/built");
  expect(outcomes).toEqual(["wrote 5"]);
  await expectAfter(() => workspace.write({ "content/textures/bark.png": png([0, 0, 0]) }), /wrote 1/);
  await expectAfter(() => workspace.write({ "content/catalog.json": catalogOf({ easy: "hard.json" }) }), /wrote 0/);
  expect(workspace.json("content/built/catalog.json").entries).toEqual([{ address: "easy", path: "hard.json" }]);
});

test("watching outlives faults, and sees files in folders that were not there", async () => {
  const workspace = new Workspace({ "content/catalog.json": "{" });
  const { outcomes, expectAfter } = await watching(workspace);
  expect(outcomes).toEqual([expect.stringContaining("cut off")]);
  const scene = (name: string) => ({ "content/new/deep/a.babylon": level(name) });
  await expectAfter(
    () => workspace.write({ "content/catalog.json": catalogOf({ a: "new/deep/a.babylon" }) }),
    /not exist/,
  );
  await expectAfter(() => workspace.write(scene("first")), /wrote 1/);
  await expectAfter(() => {
    workspace.remove("content/new");
    workspace.write(scene("exported again"));
  }, /wrote 1/);
  await expectAfter(() => workspace.write(scene("edited")), /wrote 1/);
  const { url } = workspace.json("out/catalog.json").files["new/deep/a.babylon"];
  expect(workspace.text(`out/${url}`)).toContain("edited");
});

test("watching refuses an output folder that can never work", async () => {
  await expect(watching(new Workspace(game()), "content")).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
});

test("build --watch builds, and ends when it is told to", async () => {
  const { code, stdout, stderr } = await new Workspace(game()).run("build ./content --out ./out --watch");
  expect([code, stdout, stderr]).toEqual([0, expect.stringMatching(/^Built/), expect.stringMatching(/^Watching/)]);
});
