/** Options for finding a catalog's files, shared by checks, builds and the webpack plugin. */
export interface CheckOptions {
  /**
   * The folder that every file must be in, once links are followed. Default: the catalog's folder. A folder that does
   * not contain the catalog fails with `INVALID_ARGUMENT`.
   */
  root?: string;
  /** Makes a missing texture, sound or video a warning, as it is at run time. Default false. */
  allowMissing?: boolean;
}
