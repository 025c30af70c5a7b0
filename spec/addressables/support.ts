import { expect } from "@jest/globals";
import { Addressables } from "babylon-addressables";
import { afterTest } from "../support/clean-up.js";
import { serve } from "../support/node-host.js";

export const HTML_PAGE = "<!DOCTYPE html>\n<html><body>Welcome</body></html>";

/** An `Addressables` that retries without waiting, and is disposed after the test. */
export function create(catalog, options = {}) {
  const addressables = new Addressables(catalog, { retryDelayMs: 1, ...options });
  afterTest(() => addressables.dispose());
  return addressables;
}

/** Serves content, and opens its catalog. `requested()` lists the files asked for since, without the catalog. */
export async function open({ files }, options = {}, behaviour = {}) {
  const server = await serve(files, behaviour);
  const addressables = create(`${server.url}catalog.json`, options);
  const warnings = [];
  addressables.onWarningObservable.add((warning) => warnings.push(warning));
  const requested = () => server.requests.map(({ name }) => name).filter((name) => name !== "catalog.json");
  return { server, addressables, warnings, requested };
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => error,
  );

/** Loads an asset, releases it and gives its value. */
export async function read(addressables, key, options = {}) {
  const handle = await addressables.loadAssetAsync(key, null, options);
  const { result } = handle;
  handle.release();
  return result;
}

/** Collects progress. `expectSound()` checks that it was finite, never fell, and was 1 at the end and only then. */
export function recordProgress() {
  const steps = [];
  return {
    steps,
    onProgress: (value, bytes) => steps.push({ value, ...bytes }),
    expectSound() {
      const values = steps.map(({ value }) => value);
      expect(values).toEqual(values.toSorted((a, b) => a - b));
      expect(values.filter((value) => !(value >= 0 && value < 1))).toEqual([1]);
      expect(steps.filter((step) => !(step.loadedBytes <= step.totalBytes && step.totalBytes < Infinity))).toEqual([]);
    },
  };
}
