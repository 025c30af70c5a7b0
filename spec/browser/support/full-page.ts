// The test page with all of Babylon, for tests that make their own objects or compare with Babylon's loader.
import * as BABYLON from "@babylonjs/core";
import * as GUI from "@babylonjs/gui";
import HavokPhysics from "@babylonjs/havok";
import "@babylonjs/loaders/glTF/index.js";
import "@babylonjs/materials";
import { editor } from "babylon-addressables/editor";
import { havok } from "babylon-addressables/havok";
import * as TOOLS from "babylonjs-editor-tools";
import "babylonjs-editor-tools/loading/script/preload/plugins/gui";
import * as CANNON from "cannon-es";
import { pageGlobals } from "./page.js";

Object.assign(window, pageGlobals, { BABYLON, GUI, CANNON, HavokPhysics, TOOLS, extensions: { editor, havok } });
