import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import { NodeMaterial } from "@babylonjs/core/Materials/Node/nodeMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { expect, test } from "@jest/globals";
import * as internals from "../../lib/content/internals-c.js";
import { createHost } from "../support/node-host.js";

test("a material's plugins are found without their names", () => {
  const material = new StandardMaterial("material", createHost());
  const plugin = new MaterialPluginBase(material, "plugin", 100);
  expect(internals.pluginsOf(material)).toContain(plugin);
});

test("a node material without blocks has failed to build, and other materials have not", () => {
  const host = createHost();
  const empty = new NodeMaterial("empty", host);
  empty.build();
  expect([empty, new StandardMaterial("plain", host), null].map(internals.failedToBuild)).toEqual([true, false, false]);
});
