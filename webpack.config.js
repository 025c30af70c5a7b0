// Builds and serves the two demos. The library itself is compiled by `npm run build`.
import path from "node:path";
import { AddressablesPlugin } from "babylon-addressables/webpack";

const root = import.meta.dirname;

export default {
  context: path.join(root, "demo"),
  entry: {
    main: ["./src/main.ts", "./index.html", "./style.css"],
    "marbles/main": ["./marbles/src/main.ts", "./marbles/index.html"],
  },
  output: { path: path.join(root, ".tmp/demo"), clean: true },
  resolve: {
    extensionAlias: { ".js": [".ts", ".js"] },
    // The demo runs on the library's sources, so that a change to them shows at once. A game needs no alias.
    alias: { "babylon-addressables$": path.join(root, "lib/index.ts") },
  },
  module: {
    rules: [
      // `npm run typecheck` checks the types.
      { test: /\.ts$/, loader: "ts-loader", options: { transpileOnly: true } },
      {
        test: /\.(html|css)$/,
        type: "asset/resource",
        generator: { filename: "[path][name][ext]" },
        sideEffects: true,
      },
    ],
  },
  plugins: [
    new AddressablesPlugin({ catalog: "content/catalog.json" }),
    new AddressablesPlugin({ catalog: "marbles/content/catalog.json", out: "marbles/content" }),
  ],
  performance: false,
  stats: "minimal",
  devServer: { host: "127.0.0.1", static: false, hot: false },
};
