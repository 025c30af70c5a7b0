import { afterEach } from "@jest/globals";

const cleanUps: (() => unknown)[] = [];

/** Runs after the current test, last registered first. */
export function afterTest(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
