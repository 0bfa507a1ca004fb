import { startOf, type Diagnostic, type Report, type Span } from "../diagnostics/diagnostic.js";
import type { Flow, Host } from "../flow/flow.js";
import type { TlsFact } from "../flow/text.js";
import type { Platform, PhpService } from "./platform.js";

export type TargetName = "nginx" | "caddy" | "cloudflare";

/** The options with every default filled in. */
export interface Options {
  /** The server to write for. Default `nginx`. */
  readonly to: TargetName | Target;
  /** `site` (default) for `conf.d/`, `full` for a whole `nginx.conf`, `snippet` for inside a `server` or a site block. */
  readonly layout: "site" | "full" | "snippet";
  /** What to write for Cloudflare. Default `rules`. */
  readonly format: "rules" | "terraform" | "worker" | "pages";
  /** The Cloudflare plan whose limits the rules keep to. Default `free`. */
  readonly plan: "free" | "pro" | "business" | "enterprise";
  /** The document root, without a trailing slash unless it is `/`. Default `/var/www/html`. */
  readonly root: string;
  /** The URL folder that the input sits in, with both slashes. Default `/`. */
  readonly base: string;
  /** The site's host names. None means any. */
  readonly serverNames: readonly string[];
  /** Each a port or `address:port`. None means 80, and 443 when there is a certificate. */
  readonly listen: readonly string[];
  /** Whether a port on every address is also opened for IPv6. Default true. */
  readonly ipv6?: boolean | undefined;
  /** Where PHP-FPM listens: `unix:/path` or `host:port`. Default `unix:/run/php/php-fpm.sock`. */
  readonly php: string;
  /**
   * Whether to write a PHP-FPM pool for each set of PHP settings, and send each script to its own. By default
   * `migrate` does, unless `php` is on the network, and `convert` does not.
   */
  readonly phpPools?: boolean | undefined;
  /** The version of PHP that the pools are for, such as `8.3`. By default, the one that the server shows. */
  readonly phpVersion?: string | undefined;
  /** The oldest NGINX that must load the output, such as `1.26`. Default `1.22`. */
  readonly nginxVersion?: string | undefined;
  /** The oldest Caddy that must load the output, such as `2.10`. Default `2.6`. */
  readonly caddyVersion?: string | undefined;
  /** Where fcgiwrap listens, which runs CGI programs. Default `unix:/run/fcgiwrap.socket`. */
  readonly cgi: string;
  /** Assume nothing of the site, and keep even Apache's accidents, in longer output. */
  readonly exact?: boolean | undefined;
  /** Whether scripts get `REDIRECT_URL` and `REDIRECT_QUERY_STRING`. By default, where a script that can be read names them. */
  readonly redirectUrl?: boolean | undefined;
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  /** Modules that the Apache host has beyond the usual ones; `!name` removes one. */
  readonly modules: readonly string[];
  /** The Apache host's variables, for `<IfDefine>` and `${NAME}`. */
  readonly defines: Readonly<Record<string, string>>;
  /** Whether the input is `.htaccess` files or a server's config. Default `auto`, which goes by its content. */
  readonly kind: "auto" | "htaccess" | "server";
  /** The folder that stands for the Apache host's `/` when files are read. */
  readonly sysroot?: string | undefined;
  /** Whether to go on, with a warning, without an include or a macro that is missing. */
  readonly skipMissing?: boolean | undefined;
  /** What diagnostics call input that is given as text. Default `.htaccess`. */
  readonly fileName: string;
}

/** The lines of an output, counted from 1, that came from one place in the input. */
export interface Mapping {
  readonly span: Span;
  readonly first: number;
  readonly last: number;
}

export interface TargetContext {
  /** The caller's options, with defaults filled in. */
  readonly options: Options;
  /** The options that the caller left to their defaults. */
  readonly assumed: ReadonlySet<keyof Options>;
  /** The input's name, for the output's header. */
  readonly inputName: string;
  /** What has been reported so far, this target's own reports included. */
  readonly diagnostics: readonly Diagnostic[];
  readonly report: Report;
  /** Reads a file that the config names, such as a password file. Undefined when it cannot be had. */
  readonly readFile: (filePath: string) => string | undefined;
  /** The distribution that the input came from. Debian when it is not given. */
  readonly platform?: Platform | undefined;
  /** Given when a2n writes PHP-FPM pools beside the target's files. The Flow's scripts already go to them. */
  readonly php?: PhpService | undefined;
  /** Given when the caller wants a source map of what `emit` gives. A target may leave it empty. */
  readonly sourceMap?: Mapping[] | undefined;
}

/** Where to report what concerns no one line. */
export const startOfInput = ({ options }: TargetContext): Span => startOf(options.fileName);

/** The hosts that an admin thinks of as one site, such as a name's HTTP and HTTPS hosts. */
export interface TargetSite {
  /** Unique among the sites, and safe as a file's name. */
  readonly name: string;
  readonly hosts: readonly Host[];
  /** Whether a diagnostic is about this site's own lines. */
  readonly owns: (diagnostic: Diagnostic) => boolean;
}

export interface OutputFile {
  /** Relative to the output folder, with `/` between its parts. */
  readonly path: string;
  readonly content: string;
  /** The hosts that it holds, if any. */
  readonly hosts?: readonly Host[] | undefined;
}

/** One thing for a person to do. The command is run in the output folder. */
export interface Instruction {
  readonly text: string;
  readonly command?: string | undefined;
}

export interface Rehearsal {
  readonly files: readonly OutputFile[];
  /** The files and folders that the real config needs and this machine lacks. */
  readonly missing: readonly string[];
}

/** The target's own check of a config. It runs in a throwaway copy of the files, and must write nowhere else. */
export interface ConfigCheck {
  /** The program and its arguments. Exit status 0 means that the config is sound. */
  readonly command: readonly [string, ...string[]];
  /** How to get the program, as a sentence. */
  readonly install: string;
  /** Cuts what the program printed down to what belongs in a report. */
  readonly summarise?: ((printed: string) => string) | undefined;
  /** The files with stand-ins for what belongs to the machine: ports, logs, certificates. */
  readonly rehearse?: ((isReadable: (path: string) => boolean) => Rehearsal) | undefined;
}

/** What became of a line, for a target that takes over only part of the config. */
export interface Placement {
  readonly span: Span;
  readonly outcome: "moved" | "partly" | "stays";
  /** A sentence. */
  readonly reason?: string | undefined;
}

/** Where a trial listens in place of one of Apache's sockets. */
export interface TrialPort {
  /** Apache's port, after its address if it has one. */
  readonly socket: string;
  readonly usesTls: boolean;
  readonly address: string;
  readonly port: number;
}

/** A config that runs beside Apache, and the commands that start and stop it. */
export interface TrialServer {
  readonly files: readonly OutputFile[];
  readonly start: string;
  readonly stop: string;
}

export interface OutputTree {
  /** Given by a target that stands in front of Apache instead of replacing it. */
  readonly placements?: readonly Placement[] | undefined;
  readonly files: readonly OutputFile[];
  readonly check?: ConfigCheck | undefined;
  readonly trial?: ((ports: readonly TrialPort[]) => TrialServer) | undefined;
  /** The steps of the switch that a trial needs too. They leave Apache alone. */
  readonly preparation?: readonly Instruction[] | undefined;
  readonly switchOver: readonly Instruction[];
  readonly rollBack: readonly Instruction[];
  /** The steps as programs, and those that the steps use. They are written as executable files. */
  readonly scripts?: readonly OutputFile[] | undefined;
}

export interface Target {
  readonly name: string;
  /** Whether it reads `Host.folders`, and so can be given a large tree in parts. */
  readonly splitsFolders?: boolean | undefined;
  /** Whether its heading prints `assumptions()`, so that it can be given a Flow without Apache's accidents. */
  readonly assumes?: boolean | undefined;
  /** Whether it reads a handler's `isCgi`. Otherwise CGI programs are closed, with a warning. */
  readonly runsCgi?: boolean | undefined;
  /** Whether it reads `Response.includedTypes`. Otherwise server-side includes get a warning. */
  readonly runsIncludes?: boolean | undefined;
  /** Whether it hands scripts to PHP-FPM on the same machine, and so can be given a pool for each set of settings. */
  readonly usesPhpPools?: boolean | undefined;
  /** Whether it reads a handler's `isStatusPage`. Otherwise `server-status` is closed. */
  readonly showsStatus?: boolean | undefined;
  /** The facts about TLS that it can tell. A line that needs another is closed or left out, with a warning. */
  readonly tlsFacts?: readonly TlsFact[] | undefined;
  readonly emit: (flow: Flow, context: TargetContext) => string;
  /** Takes the place of `emit` when it gives a list: for output that is several files. */
  readonly emitFiles?:
    ((flow: Flow, context: TargetContext) => readonly OutputFile[] | undefined) | undefined;
  /**
   * Lays out what `emit` gave, or a file of `emitTree` that holds hosts, and changes no meaning. Only the
   * synchronous `convert` goes without it.
   */
  readonly polish?: ((output: string, options: Options) => Promise<string>) | undefined;
  /** Writes the files for `migrate`. Without it, `migrate` writes what `emit` gives as one file. */
  readonly emitTree?:
    ((flow: Flow, context: TargetContext, sites: readonly TargetSite[]) => OutputTree) | undefined;
}

/** Declares a back end. Pass it to `convert` as `to`, or export it as the default of a module for `--to`. */
export function defineTarget(target: Target): Target {
  return target;
}
