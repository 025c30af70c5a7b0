import { DECODER_FILES, type DecoderName } from "./decoder-files.js";
import { scriptTextOf, type Decoder, type DecoderCode, type DecoderProgram } from "./decoder.js";

type Start = (wasm: Uint8Array | undefined) => Promise<(request: object) => unknown>;

/** Node's modules are reached through `getBuiltinModule`, so that bundlers see no import of them. */
export const isNode = (): boolean => !globalThis.document && typeof globalThis.process?.getBuiltinModule === "function";

/** The files of the @babylonjs/core that the working directory has. Babylon cannot load them by URL in Node. */
export function readInstalledAsync(name: DecoderName): Promise<Uint8Array[]> {
  const finder = process.getBuiltinModule("node:module").createRequire(`${process.cwd()}/package.json`);
  const { readFile } = process.getBuiltinModule("node:fs").promises;
  return Promise.all(DECODER_FILES[name].map(async ({ key }) => readFile(finder.resolve(key))));
}

/** Decodes on the calling thread. */
export function createNodeDecoder({ script, wasm }: DecoderCode, program: DecoderProgram): Decoder {
  const body = `${scriptTextOf(script as Uint8Array, program)};\nreturn ${program.start.trim()}`;
  // The parameters keep the script from exporting a global, and from looking for files or hooking into the process.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the script is Babylon's own
  const run = new Function("exports", "module", "define", "process", body) as (exports: object) => Start;
  let starting: ReturnType<Start> | undefined;
  const decodeAsync = async <Result>(request?: object) => {
    try {
      const decode = await (starting ??= run({})(wasm));
      return (request && (await decode(request))) as Result;
    } catch (error) {
      // A failure can leave the WebAssembly's memory in any state.
      starting = undefined;
      throw error;
    }
  };
  return { startAsync: () => decodeAsync(), decodeAsync };
}
