import type { Span } from "../../diagnostics/diagnostic.js";
import type { Directive } from "../parse/syntax-tree.js";
import type { SiteFiles } from "./site-files.js";

/** One `.htaccess` file, with the sections that Apache decides at load time already decided. */
interface AccessFile {
  /** The URL folder that it governs, with both slashes: `/` or `/blog/`. */
  readonly urlPath: string;
  readonly span: Span;
  readonly directives: readonly Directive[];
  /** It has an error, so its folder is closed. */
  readonly isBroken?: boolean;
}

/** A `.htaccess` file of a whole server, which may be reached by several URLs. */
export interface FoundAccessFile {
  /** Its folder on the server, without dot segments. */
  readonly folder: string;
  readonly span: Span;
  readonly directives: readonly Directive[];
  /** It has an error, so its folder is closed. */
  readonly isBroken?: boolean;
}

/** Lines of one file, both ends included. */
export interface LineRange {
  readonly file: string;
  readonly first: number;
  readonly last: number;
}

export const liesIn = (ranges: readonly LineRange[], { file, line }: Pick<Span, "file" | "line">): boolean =>
  ranges.some((range) => range.file === file && range.first <= line && line <= range.last);

/** Where the text of a `<VirtualHost>` lies: in the section itself, and in the includes and macros that it uses. */
export interface HostExtent {
  readonly section: Directive;
  readonly ranges: readonly LineRange[];
}

/** Which lines belong to whom, so that an error can be laid at one site's door. */
interface Ownership {
  readonly hosts: readonly HostExtent[];
  /** Whether the line acts outside every `<VirtualHost>`. An include may act both there and inside one. */
  readonly isMainLine: (file: string, line: number) => boolean;
  /** Whether a file with this text was included, whatever its name. */
  readonly isConfigText: (text: string) => boolean;
  readonly isAccessFile: (file: string) => boolean;
}

/** A server's config, with its includes, macros and variables expanded and its load-time sections decided. */
export interface ServerConfig {
  readonly span: Span;
  readonly directives: readonly Directive[];
  /** What relative paths start from. */
  readonly serverRoot: string;
  /** Whether it is a server's main file. A part of one, such as a site's file, relies on Apache's stock config. */
  readonly isWhole: boolean;
  readonly lacksFolder: (folder: string) => boolean;
  /** The access files with one of these names in the folders above `folder`, in it and below it, shallow first. */
  readonly findAccessFiles: (
    folder: string,
    names: readonly string[],
    /** Files in other folders are not read. */
    isAllowed: (folder: string) => boolean,
  ) => readonly FoundAccessFile[];
}

export interface ConfigTree {
  /** Present for a server's config, which has no `accessFiles` until its document roots are known. */
  readonly server?: ServerConfig | undefined;
  /** Present with `server`. */
  readonly ownership?: Ownership | undefined;
  /** The text of a file that was loaded, by the name that spans give it. */
  readonly sourceOf: (spanFile: string) => string | undefined;
  /** Shallow folders first. */
  readonly accessFiles: readonly AccessFile[];
  /** The Apache host's modules, by short name: `rewrite`, `php`. */
  readonly modules: ReadonlySet<string>;
  /** Reads a file that a directive names, such as a group file. Undefined when it cannot be had. */
  readonly readFile: (filePath: string) => string | undefined;
  /** The names in one of the host's folders. None when it cannot be read. */
  readonly listFolder: (folder: string) => readonly string[];
  readonly siteFiles: SiteFiles;
}
