/** The progress of a build, as passed to `onProgress`. */
export interface BuildProgress {
  /** The current phase. A build reads the sources, packs scenes, and then writes the output. */
  readonly phase: "reading" | "packing" | "writing";
  /** True while the packing phase goes through the files once more, to optimize them. */
  readonly isOptimizing?: boolean;
  /** The number of files finished in this phase. */
  readonly done: number;
  /** The number of files in this phase. */
  readonly total: number;
  /** The file that is about to be processed: its source path or, while writing, its stored name. */
  readonly path: string;
}
