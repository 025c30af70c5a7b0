import { AddressablesError } from "../../common/errors.js";
import { isJsonObject, nestsDeeperThan } from "../../common/json.js";
import { isPacked } from "./is-packed.js";
import {
  HEADER_LENGTH_OFFSET,
  HEADER_OFFSET,
  MAX_GROUPS,
  PACKED_VERSION,
  PLANES,
  VERSION_OFFSET,
  type PackedHeader,
} from "./layout.js";
import { expectThat } from "./number-reader.js";

const HEADER_DEPTH = 4;

const isSize = (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0;
const isListOf = (value: unknown, test: (item: unknown) => boolean): value is unknown[] =>
  Array.isArray(value) && value.every(test);

const isPart = (part: unknown) =>
  isJsonObject(part) && isSize(part.bytes) && isListOf(part.path, (step) => typeof step === "string" || isSize(step));

const isGroup = (group: unknown) =>
  isJsonObject(group) &&
  isListOf(group.owners, (step) => typeof step === "string" || step === null) &&
  typeof group.key === "string" &&
  ["index", "float32", "keys"].includes(group.kind as string) &&
  isListOf(group.planes, isSize) &&
  group.planes.length === 4 * PLANES;

/** Refuses a file of a later version before anything else is read, since all that follows may have changed. */
export function assertReadableVersion(bytes: Uint8Array, view: DataView, url: string): void {
  expectThat(isPacked(bytes) && bytes.length >= HEADER_OFFSET, "it does not start as a packed scene does");
  const version = view.getUint32(VERSION_OFFSET, true);
  expectThat(version > 0, "it has no version");
  if (version <= PACKED_VERSION) return;
  const message =
    `${url} is a packed scene of version ${version}, and this game reads up to version ${PACKED_VERSION}. ` +
    `Upgrade babylon-addressables in the game, or build the content with the version that the game uses.`;
  throw new AddressablesError("INVALID_SCENE", message, { url });
}

/** Gives the header, and the offset of the first byte after it. */
export function readHeader(bytes: Uint8Array, view: DataView): [PackedHeader, number] {
  const end = HEADER_OFFSET + view.getUint32(HEADER_LENGTH_OFFSET, true);
  const text = new TextDecoder().decode(bytes.subarray(HEADER_OFFSET, end));
  const parsed: unknown = nestsDeeperThan(text, HEADER_DEPTH) ? null : JSON.parse(text);
  expectThat(
    isJsonObject(parsed) &&
      isSize(parsed.unpackedBytes) &&
      isListOf(parsed.parts, isPart) &&
      isListOf(parsed.groups, isGroup) &&
      parsed.groups.length <= MAX_GROUPS,
    "its header is impossible",
  );
  const header = parsed as unknown as PackedHeader;
  const sizes = [...header.parts.map((part) => part.bytes), ...header.groups.flatMap((group) => group.planes)];
  expectThat(sizes.reduce((sum, size) => sum + size, end) === bytes.length, "its length is wrong");
  return [header, end];
}
