import type { Condition, Origin } from "../../flow/condition.js";
import type { Proxying } from "../../flow/proxying.js";
import type { HeaderChange, Listing, Substitution } from "../../flow/response.js";
import type { Server } from "../../flow/server.js";
import type { Text } from "../../flow/text.js";
import type { Pattern } from "../../regex/pattern.js";
import type { AccessSettings } from "./access.js";
import type { Alias, ProxyRule, UrlMatch } from "./mapping.js";
import type { RewriteSettings } from "./rewrite.js";
import type { Assignment, Handler, Stated } from "./values.js";

export type { Assignment, Handler, Stated };

/**
 * The Site says what each part of the config says, before anything is merged or ordered.
 *
 * In its texts and conditions a `variable` is an environment variable under Apache's name for it, and
 * REQUEST_FILENAME is the fact `diskFile`. Whether a variable is defined at all, as `env=NAME` asks, is
 * `isSet(variable(definedName(NAME)))`.
 */
export interface Site {
  readonly hosts: readonly VirtualHost[];
}

/** A host with all that it inherits from the main server. */
export interface VirtualHost {
  /**
   * In source order: Apache's stock config, the main server's, then the host's own, then the `.htaccess` files.
   * The main server and the host each have one `server` scope, the host's last.
   */
  readonly scopes: readonly Scope[];
  /** Undefined for `.htaccess` files alone, where the options say these things. */
  readonly config?: HostConfig | undefined;
}

export interface HostConfig {
  readonly server: Server;
  /** Without a trailing slash. Under `VirtualDocumentRoot` it depends on the request. */
  readonly documentRoot: Text;
  /** Both in the order in which Apache tries them. */
  readonly aliases: readonly Stated<Alias>[];
  readonly proxyRules: readonly Stated<ProxyRule>[];
  readonly proxying: Proxying;
  /** Whether `ServerName` says `https://` for a host that speaks plain HTTP. */
  readonly isNamedHttps?: boolean | undefined;
}

export const definedName = (name: string): string => `${name} defined`;

export type Selector =
  /** What stands outside every section. */
  | { readonly kind: "server" }
  /** A `.htaccess` file, by the URL folder that it governs, with both slashes. */
  | { readonly kind: "accessFile"; readonly urlPath: string }
  /** `<Directory>`, or a `.htaccess` file of a whole server: an absolute path's segments, which may be globs. */
  | { readonly kind: "directory"; readonly segments: readonly (string | Pattern)[] }
  /** `<DirectoryMatch>`: a pattern for the path on disk. */
  | { readonly kind: "directoryMatch"; readonly pattern: Pattern }
  /** `<Location>`, or with a pattern, its wildcard and `Match` forms. */
  | { readonly kind: "location"; readonly url: UrlMatch }
  /** `<Proxy>` and `<ProxyMatch>`: a pattern for the back end's URL. */
  | { readonly kind: "proxy"; readonly pattern: Pattern }
  /** `<Files>` and `<FilesMatch>`: a pattern for the file's base name. */
  | { readonly kind: "files"; readonly name: Pattern }
  /** `<If>` and its relatives. The condition of an `<ElseIf>` or `<Else>` includes that those before it failed. */
  | { readonly kind: "if"; readonly condition: Condition };

export interface Scope {
  readonly selector: Selector;
  readonly origin?: Origin | undefined;
  readonly settings: Settings;
  readonly children: Scope[];
}

/** What mod_mime ties to one extension. `null` is a `Remove…` directive. */
export interface ExtensionSettings {
  type?: Stated<string | null>;
  charset?: Stated<string | null>;
  encoding?: Stated<string | null>;
  language?: Stated<string | null>;
  handler?: Stated<Handler | null>;
}

export type ErrorDocument =
  { readonly kind: "path" | "url" | "text"; readonly value: Text } | { readonly kind: "default" };

export interface Redirect {
  /** Any status: outside 300 to 399 there is no target. */
  readonly status: number;
  /** `prefix` is decoded. Without `from`, as in `<If>`, it takes every request and `to` is the whole target. */
  readonly from?: { readonly prefix: string } | { readonly pattern: Pattern };
  /** Captures of a pattern are bound as `redirect`. */
  readonly to: Text;
}

export interface Lifetime {
  readonly from: "access" | "modification";
  readonly seconds: number;
}

export interface PhpSetting {
  /** A flag is `1` or `0`. */
  readonly value: string;
  readonly admin: boolean;
}

export type OptionName =
  "execCgi" | "indexes" | "multiViews" | "followSymLinks" | "symLinksIfOwnerMatch" | "includes";

/** What one section sets. An absent field is inherited. Lists are in source order. */
export interface Settings extends AccessSettings {
  rewrite?: RewriteSettings;
  redirects?: Stated<Redirect>[];
  /** `Options` without signs states every one of them. */
  options?: Partial<Record<OptionName, Stated<boolean>>>;
  /** Empty for `disabled`. */
  directoryIndex?: Stated<readonly string[]>;
  directorySlash?: Stated<boolean>;
  /** `null` for `disabled`. */
  fallbackResource?: Stated<string | null>;
  acceptPathInfo?: Stated<"on" | "off" | "default">;
  listing?: Stated<Listing>;
  errorDocuments?: Map<number, Stated<ErrorDocument>>;
  responseHeaders?: HeaderChange[];
  requestHeaders?: HeaderChange[];
  expiresActive?: Stated<boolean>;
  expiresDefault?: Stated<Lifetime>;
  /** By lower-case media type, or `type/*`. */
  expiresByType?: Map<string, Stated<Lifetime>>;
  /** `SetEnv` and `UnsetEnv`. */
  environment?: Stated<Assignment>[];
  /** `SetEnvIf` and its relatives. Captures are bound as `setenvif`. */
  conditionalEnvironment?: Stated<{
    readonly when: Condition;
    readonly assignments: readonly Assignment[];
  }>[];
  /** By lower-case extension, without the dot. */
  extensions?: Map<string, ExtensionSettings>;
  /** `null` for `Off`. */
  defaultCharset?: Stated<string | null>;
  /** `null` for `None`. */
  forceType?: Stated<string | null>;
  handler?: Stated<Handler>;
  /** `php_value`, `php_flag` and their `admin` forms. */
  phpSettings?: Map<string, Stated<PhpSetting>>;
  /** The media types to compress; `*` for all. */
  compressedTypes?: Stated<readonly string[]>[];
  /** The media types that pass through the SUBSTITUTE filter; `*` for all. */
  substitutedTypes?: Stated<readonly string[]>[];
  /** The media types that pass through the INCLUDES filter; `*` for all. */
  includedTypes?: Stated<readonly string[]>[];
  /** By extension, whether its filters have INCLUDES among them. */
  parsedExtensions?: Map<string, Stated<boolean>>;
  /** `XBitHack`. */
  parsesExecutables?: Stated<boolean>;
  substitutions?: Stated<Substitution>[];
  /** In bytes; 0 for no limit. */
  bodyLimit?: Stated<number>;
  /** `FileETag None` is false. */
  sendsEtag?: Stated<boolean>;
}
