import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import tseslint from "typescript-eslint";
import { noImportCircle } from "./.ci/no-import-circle.js";

/** What each folder of lib/ may import, besides lib/common. */
const MAY_IMPORT = {
  common: [],
  catalog: [],
  delivery: ["catalog"],
  content: [],
  formats: ["content"],
  addressables: ["catalog", "delivery", "content", "formats"],
  screens: [],
  handlers: [],
  scenes: ["catalog", "delivery", "content", "formats", "addressables", "screens", "handlers"],
};
/** The lower folders of lib/content. Each may import only those before it. */
const CONTENT_LAYERS = ["babylon", "kinds", "host", "ownership", "lifecycle"];
const BABYLON_FREE = ["common", "catalog", "delivery"];
const FOLDERS = Object.keys(MAY_IMPORT);

/**
 * The public types that name each other: a `LoadedScene` has a handler, whose manager takes references and gives
 * operations, which give a `LoadedScene`. Only one file that held all of these classes could avoid that circle.
 */
const PUBLIC_SCENE_TYPES = [
  "lib/handlers/scene-handler.ts",
  "lib/scenes/contracts/transition-options.ts",
  "lib/scenes/defined/defined-scene.ts",
  "lib/scenes/operations/async-scene-operation.ts",
  "lib/scenes/operations/scene-result.ts",
  "lib/scenes/references/load-scene-info.ts",
  "lib/scenes/references/scene-parameters.ts",
  "lib/scenes/scene-handler-registry.ts",
  "lib/scenes/scene-manager.ts",
  "lib/scenes/state/loaded-scene.ts",
  "lib/scenes/state/record-view.ts",
];

const noBabylon = { regex: "^@babylonjs/", message: "This folder works without Babylon." };
const restrict = (files, patterns) => ({ files, rules: { "no-restricted-imports": ["error", { patterns }] } });

function importRulesOf(folder) {
  const barred = FOLDERS.filter((other) => ![folder, "common", ...MAY_IMPORT[folder]].includes(other));
  return [
    { regex: "^node:", message: "lib/ runs in browsers." },
    { regex: "^@babylonjs/[a-z]+(/index\\.js)?$", message: "Import Babylon module by module." },
    { regex: "^(\\.\\./){2,}catalog/(?!.*\\.js$)|^babylon-addressables", message: "Imports go one way." },
    { regex: "/extensions/(havok|editor)/", message: "Only games import these." },
    ...barred.map((other) => ({
      regex: `^(\\.\\./)+${other}/`,
      message: `${folder} may not import ${other}.`,
      // A handler is given its scene and its manager, so it names their types.
      allowTypeImports: folder === "handlers",
    })),
    ...(BABYLON_FREE.includes(folder) ? [noBabylon] : []),
  ];
}

const oneWayImports = [
  ...FOLDERS.map((folder) => restrict([`lib/${folder}/**`], importRulesOf(folder))),
  // host/features lies above them all, and so is left out.
  ...CONTENT_LAYERS.map((layer, at) => {
    const below = [...CONTENT_LAYERS.slice(0, at), "\\.\\./common"].join("|");
    const upward = {
      regex: `^\\.\\./(?!(${below})/)|/features/`,
      message: `${layer} imports only the folders below it.`,
    };
    return restrict([`lib/content/${layer}/*.ts`], [...importRulesOf("content"), upward]);
  }),
];

export default tseslint.config(
  { ignores: ["dist", ".tmp", "docs/reference"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["lib/**/*.ts", "catalog/**/*.ts", "demo/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  oneWayImports,
  {
    files: ["lib/**/*.ts"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["toSorted", "toReversed", "toSpliced", "with"].map((property) => ({
          property,
          message: "Safari 15 lacks it.",
        })),
        { property: "userAgent", message: "Probe for the feature." },
      ],
    },
  },
  {
    files: ["lib/**/*.ts", "catalog/**/*.ts"],
    plugins: { "import-x": importX, local: { rules: { "no-import-circle": noImportCircle } } },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
    rules: {
      "local/no-import-circle": ["error", { countAsOne: PUBLIC_SCENE_TYPES }],
      // Even those files must have no circle at run time.
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      // `import { type A }` stays in the output as an import, which the rule above would overlook.
      "@typescript-eslint/no-import-type-side-effects": "error",
    },
  },
  restrict(
    ["lib/extensions/**"],
    [
      { regex: "^node:", message: "lib/ runs in browsers." },
      { regex: "^@babylonjs/[a-z]+(/index\\.js)?$", message: "Import Babylon module by module." },
      { regex: "^\\.\\./(?!\\.\\./index\\.js$)", message: "An extension uses the public API alone: ../../index.js." },
    ],
  ),
  restrict(
    ["catalog/**"],
    [
      noBabylon,
      {
        regex: "/lib/(?!common/|catalog/|formats/|extensions/editor/files\\.js$)",
        message: "Authoring uses lib/catalog and lib/formats.",
      },
    ],
  ),
);
