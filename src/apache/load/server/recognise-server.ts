import type { Options } from "../../../target/options.js";
import { recoverText } from "../../parse/encodings.js";
import { attempt, FileSystemError, joinPath, textAt, type FileSystem } from "../file-system.js";
import type { Input } from "../read-input.js";
import { baseNameOf } from "../../../paths.js";
import { ACCESS_FILE_NAME, SAVED_ACCESS_FILE_NAME } from "../walk-folders.js";

const MAIN_FILES = ["apache2.conf", "httpd.conf", "conf/httpd.conf"];

/** Common in a server's config, and refused in a `.htaccess`. */
const SERVER_ONLY = (
  "<VirtualHost <Directory <DirectoryMatch <Location <LocationMatch <Proxy <Macro Listen NameVirtualHost " +
  "DocumentRoot VirtualDocumentRoot ServerName ServerAlias ServerRoot Include IncludeOptional LoadModule Define " +
  "Use Alias AliasMatch ScriptAlias ProxyPass ProxyPassMatch RewriteMap CustomLog ErrorLog SSLEngine SSLCertificateFile"
).split(" ");

const SERVER_ONLY_LINE = new RegExp(`^[ \\t\\uFEFF]*(${SERVER_ONLY.join("|")})[ \\t]`, "im");

export interface ServerInput {
  /** The files to read, from the input's folder. None for text. */
  readonly names: readonly string[];
  /** Set when the input has a name that only a server's main file has. */
  readonly mainName?: string | undefined;
}

function recogniseFolder(folder: string, files: FileSystem, isForced: boolean): ServerInput | undefined {
  const entries = attempt(() => files.list(folder));
  if (entries instanceof FileSystemError) return undefined;
  // A site often ships a sample of server config beside its .htaccess.
  if (!isForced && entries.some(({ name }) => name === ACCESS_FILE_NAME)) return undefined;

  const mainName = MAIN_FILES.find((name) => {
    const path = joinPath(folder, name);
    return files.kindOf(path) === "file" || files.linkTarget(path) !== undefined;
  });
  if (mainName !== undefined) return { names: [mainName], mainName };

  const found = entries.filter(({ name, kind }) => /^[^.].*\.conf$/.test(name) && kind !== "folder");
  // A link that leads nowhere from here is what a copy of sites-enabled holds.
  const isServer =
    isForced ||
    found.some(
      ({ name, kind }) =>
        kind === undefined || SERVER_ONLY_LINE.test(textAt(joinPath(folder, name), files) ?? ""),
    );
  return isServer ? { names: found.map(({ name }) => name).sort() } : undefined;
}

/** Undefined for `.htaccess` input. `text` is that of a lone file, or the text that was given. */
export function recogniseServer(input: Input, text: string, kind: Options["kind"]): ServerInput | undefined {
  if (kind === "htaccess") return undefined;
  if (input.kind === "folder") return recogniseFolder(input.folder, input.fileSystem, kind === "server");

  const name = baseNameOf(input.name ?? "");
  const mainName = MAIN_FILES.includes(name) ? name : undefined;
  const isServer =
    kind === "server" ||
    mainName !== undefined ||
    (name !== ACCESS_FILE_NAME &&
      name !== SAVED_ACCESS_FILE_NAME &&
      SERVER_ONLY_LINE.test(recoverText(text)));
  return isServer ? { names: input.kind === "file" ? [name] : [], mainName } : undefined;
}
