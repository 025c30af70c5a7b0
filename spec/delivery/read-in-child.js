// Prints what comes of reading the entry "a", and the peak of memory. It disposes nothing and does not call exit.
import { Addressables } from "babylon-addressables";

const [catalog, options] = process.argv.slice(2);
const outcome = await new Addressables(catalog, JSON.parse(options)).loadAssetAsync("a").then(
  ({ result }) => result,
  ({ code, message }) => ({ code, message }),
);
console.log(JSON.stringify({ outcome, residentMib: process.resourceUsage().maxRSS / 1024 }));
