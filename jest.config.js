export default {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": ["ts-jest", { useESM: true }] },
  moduleNameMapper: {
    "^babylon-addressables$": "<rootDir>/lib/index.ts",
    "^babylon-addressables/havok$": "<rootDir>/lib/extensions/havok/index.ts",
    "^babylon-addressables/build$": "<rootDir>/catalog/index.ts",
    "^babylon-addressables/webpack$": "<rootDir>/catalog/webpack.ts",
    "^babylon-addressables/vite$": "<rootDir>/catalog/vite.ts",
    // Sources name each other by the .js names that they have once built.
    "^(\\.{1,2}/.*)\\.js$": ["$1.js", "$1.ts"],
  },
  testEnvironment: "<rootDir>/spec/support/jest-environment.js",
  setupFilesAfterEnv: ["<rootDir>/spec/support/clean-up.ts"],
  testTimeout: 30_000,
  // Jest prints the time of a file only above this.
  slowTestThreshold: 0,
  maxWorkers: 2,
  // A worker that has nothing left open can still need over a second to free its heap on a busy machine, and the
  // default is half a second. A handle that leaks outlasts this too, and is still reported.
  workerGracefulExitTimeout: 10_000,
};
