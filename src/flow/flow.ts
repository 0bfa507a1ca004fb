import type { Assumptions } from "./assumptions.js";
import type { Case, Condition, Origin } from "./condition.js";
import type { ProxyHandler, Proxying } from "./proxying.js";
import type { HeaderChange, Listing, Substitution } from "./response.js";
import type { Server } from "./server.js";
import { fact, text, type Text } from "./text.js";

/** What happens to a request, in no server's vocabulary. */
export interface Flow {
  readonly hosts: readonly Host[];
}

/** The first case that holds gives the value. */
export type Setting<Value> = readonly Case<Value>[];

/**
 * A request goes through `steps` in order. That is one pass. Unless a step answers it or starts another pass,
 * it is then served as `serving` says, and `response` has the last word.
 */
export interface Host {
  readonly server: Server;
  /** Without a trailing slash. */
  readonly documentRoot: Text;
  readonly proxying: Proxying;
  readonly steps: readonly Step[];
  readonly serving: Serving;
  readonly response: Response;
  /** Where the output may be plain at the cost of Apache's accidents. Without it nothing may be assumed. */
  readonly assumptions?: Assumptions | undefined;
  /**
   * Only in a large tree, and only for a target that `splitsFolders`. Each pass belongs to the host of the longest
   * of these folders that its path is in, and to this host when it is in none.
   */
  readonly folders?: readonly { readonly folder: string; readonly host: Host }[] | undefined;
}

/** Captures reach no further than the step whose condition binds them. */
export interface Step {
  readonly when: Condition;
  /** Only the last of them can end the pass. */
  readonly actions: readonly Action[];
  readonly origin?: Origin | undefined;
  /** Why the step exists, when no directive says so in as many words. */
  readonly reason?: string | undefined;
  /** It must not act in a lookup, and is assumed never to hold in one. */
  readonly sparesLookups?: true;
}

/** `added`, then the query as it stands if `keepsOld`, with `&` between them when there are both. */
export interface Query {
  readonly added: Text;
  readonly keepsOld: boolean;
}

export const SAME_QUERY: Query = { added: [], keepsOld: true };

export type Action =
  | { readonly kind: "set"; readonly name: string; readonly value: Text }
  | { readonly kind: "setQuery"; readonly query: Query }
  /** Answers with this status, or with its error page. */
  | { readonly kind: "refuse"; readonly status: number }
  /** Goes on when the password is right and `accepts` holds for the user; otherwise asks for a login. */
  | {
      readonly kind: "authenticate";
      readonly realm: string;
      readonly userFile: string;
      readonly accepts: Condition;
    }
  | Redirect
  | Rewrite
  /** `url` has a scheme and a host, which may be a pool or `unix:/path:`; its path is not yet escaped. */
  | { readonly kind: "proxy"; readonly url: Text; readonly query: Query };

export interface Redirect {
  readonly kind: "redirect";
  readonly status: number;
  /**
   * A whole URL, or a path on this site. Literals are as they go out. `escapes` says where what
   * the other parts hold is percent-escaped; a query that stays the same never is.
   */
  readonly url: Text;
  readonly query: Query;
  readonly fragment?: Text | undefined;
  readonly escapes: "nothing" | "path" | "path-and-query";
}

export interface Rewrite {
  readonly kind: "rewrite";
  /** Decoded. A new pass resolves its dot segments and doubled slashes. */
  readonly path: Text;
  readonly query: Query;
  /**
   * `restart` and `lookup` begin another pass (see the fact `lookup`). So does `resume`, which leaves the facts
   * `lookup` and `redirectStatus` as they are. `serve` goes straight to serving.
   */
  readonly then: "restart" | "lookup" | "resume" | "serve";
}

export type Handler =
  | { readonly kind: "file" }
  /** `address` is `unix:/path` or `host:port`. With `isCgi` it is fcgiwrap's: only for a target that `runsCgi`. */
  | {
      readonly kind: "php";
      readonly address: string;
      readonly isCgi?: true;
      /** Apache called this PHP-FPM too. */
      readonly isNamed?: true;
      /** The address is that of a pool which a2n writes. */
      readonly isPooled?: boolean;
    }
  | ProxyHandler
  /**
   * Answers 403, whatever is or is not on disk. With `isStatusPage` it answers with the server's own figures
   * instead: only for a target that `showsStatus`.
   */
  | { readonly kind: "closed"; readonly isStatusPage?: true };

/**
 * A folder asked for without its slash is redirected to it, and only a script's name may be followed by more
 * path. Every setting here ends with a case that always holds.
 */
export interface Serving {
  readonly handler: Setting<Handler>;
  /** The place on disk that the whole path stands for, with the case's captures; `null` for the document root. */
  readonly alias: Setting<Text | null>;
  /** What takes a request for which there is neither file nor folder, in place of a 404. */
  readonly fallback: Setting<Rewrite | null>;
  /** For a folder, the first of these that exists is looked up in a pass of its own. */
  readonly index: Setting<readonly string[]>;
  /** What a folder without an index page shows; `null` refuses with 403. */
  readonly listing: Setting<Listing | null>;
  /** Which symbolic links are followed: all, those whose target has the same owner, or none. */
  readonly links: Setting<"all" | "owned" | "none">;
  /** In bytes; 0 for no limit. */
  readonly bodyLimit: Setting<number>;
  /** What scripts find in their environment. An empty value is left out. */
  readonly environment: readonly NamedValue[];
  readonly phpSettings: readonly (NamedValue & { readonly admin: boolean })[];
  /** Takes the place of a script handler's address, unless it `isCgi` or `isNamed`. Only for a target that `usesPhpPools`. */
  readonly phpPool?: Text | undefined;
  readonly requestHeaders: readonly HeaderChange[];
}

export interface NamedValue {
  readonly name: string;
  readonly value: Text;
  readonly origin?: Origin | undefined;
}

export type ErrorPage =
  /** Served in a pass of its own, as a GET, keeping the error's status. */
  | { readonly kind: "page"; readonly path: Text; readonly query: Text }
  | { readonly kind: "redirect"; readonly url: Text }
  | { readonly kind: "text"; readonly body: Text }
  | { readonly kind: "default" };

export interface Lifetime {
  readonly from: "access" | "modification";
  readonly seconds: number;
}

/** Its conditions see the request as the last pass left it. */
export interface Response {
  readonly errorPages: readonly { readonly status: number; readonly page: Setting<ErrorPage> }[];
  /** Media types by last extension, for those that the config speaks of; the rest have `standardMediaTypes`. */
  readonly mediaTypes: Setting<ReadonlyMap<string, string>>;
  /** A media type for the file, whatever its extension. */
  readonly forcedType: Setting<string | null>;
  readonly charset: Text;
  /** Sets `Expires` and `max-age` on everything but errors. Conditions may read the fact `contentType`. */
  readonly lifetime: Setting<Lifetime | null>;
  /** In order; they come after `lifetime`. */
  readonly headers: readonly HeaderChange[];
  /** `*` stands for every type. */
  readonly compressedTypes: readonly string[];
  /** Whether the config exempts a response from compression, whatever its type. */
  readonly skipsCompression?: Setting<boolean> | undefined;
  /** The media types in which server-side includes are run; `*` for all. Only for a target that `runsIncludes`. */
  readonly includedTypes?: Setting<readonly string[]> | undefined;
  readonly substitutions: Setting<Substitutions | null>;
  readonly sendsEtag: Setting<boolean>;
}

export interface Substitutions {
  readonly types: readonly string[];
  readonly changes: readonly Substitution[];
}

export function endsPass(action: Action): boolean {
  return action.kind !== "set" && action.kind !== "setQuery" && action.kind !== "authenticate";
}

export const isTerminal = (step: Step): boolean => step.actions.some(endsPass);

export function rewriteOf(step: Step): Rewrite | undefined {
  const last = step.actions.at(-1);
  return last?.kind === "rewrite" ? last : undefined;
}

export const changesQuery = (query: Query): boolean => query.added.length > 0 || !query.keepsOld;

export const isRefusal = ({ actions }: Step): boolean =>
  actions.some((action) => action.kind === "refuse" && action.status === 403);

/** The same steps, with another pass after every rewrite. */
export const withFullPasses = (steps: readonly Step[]): Step[] =>
  steps.map((step) => ({
    ...step,
    actions: step.actions.map((action) =>
      action.kind === "rewrite" && action.then === "serve" ? { ...action, then: "restart" } : action,
    ),
  }));

/** Sends a folder's URL to the one that ends in a slash. */
export const ADD_SLASH: Redirect = {
  kind: "redirect",
  status: 301,
  url: text(fact("path"), "/"),
  query: SAME_QUERY,
  escapes: "path",
};
