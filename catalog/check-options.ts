/** How a catalog's files are looked for. */
export interface CheckOptions {
  /** The folder that every file must lie in, once links are followed. Default: the catalog's folder. */
  root?: string;
  /** Makes a missing texture, sound or video a warning, as it is at run time. Default false. */
  allowMissing?: boolean;
}
