import type { Span } from "../diagnostics/diagnostic.js";
import type { Directive } from "../parse/syntax-tree.js";

/** One `.htaccess` file, with the sections that Apache decides at load time already decided. */
export interface AccessFile {
  /** The URL folder that it governs, with both slashes: `/` or `/blog/`. */
  readonly urlPath: string;
  readonly span: Span;
  readonly directives: readonly Directive[];
}

export interface ConfigTree {
  /** Shallow folders first. */
  readonly accessFiles: readonly AccessFile[];
  /** The Apache host's modules, by short name: `rewrite`, `php`. */
  readonly modules: ReadonlySet<string>;
  /** Reads a file that a directive names, such as a group file. Undefined when it cannot be had. */
  readonly readFile: (filePath: string) => string | undefined;
}
