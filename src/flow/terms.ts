// Texts and conditions hold each other, so their types share a file.
import type { Span } from "../diagnostics/diagnostic.js";
import type { Pattern } from "../regex/pattern.js";

/** What is known of the TLS connection. Each is empty without TLS, and a certificate's also without one. */
export type TlsFact =
  /** `SUCCESS` for a client certificate that was verified, and `NONE` when there is none. */
  | "clientVerdict"
  /** These two are spelt as in RFC 2253. */
  | "clientSubject"
  | "clientIssuer"
  | "clientSerial"
  | "clientValidFrom"
  | "clientValidUntil"
  | "tlsProtocol"
  | "tlsCipher";

/** Something that the server knows about the request in hand. */
export type Fact =
  /** The decoded, normalised URL path that this pass began with. */
  | "path"
  /** The query as it stands now, still encoded, without its `?`. */
  | "query"
  /** `path` up to and including its first segment that is not a folder on disk. */
  | "file"
  /** The last segment of `file`; empty for a folder asked for with its slash. */
  | "fileName"
  /** The rest of `path` after `file`. */
  | "pathInfo"
  /** The place on disk that `file` stands for. */
  | "diskFile"
  | "documentRoot"
  | "method"
  /** `http` or `https`. */
  | "scheme"
  /** The requested host, in lower case and without a port. */
  | "hostName"
  | "port"
  | "serverAddress"
  | "clientAddress"
  | "clientPort"
  /** Only for a target that lists it in `tlsFacts`. */
  | TlsFact
  /** Such as `HTTP/1.1`. */
  | "protocol"
  /** The request's first line as it was sent; no rewrite changes it. */
  | "requestLine"
  /** The path and query as the request line had them. A redirect never escapes it. */
  | "requestTarget"
  /** The name given for Basic authentication. */
  | "user"
  /** Empty in the first pass, `200` after a rewrite, and the error's status in the pass for an error page. */
  | "redirectStatus"
  /** `1` in a pass that only looks up an index page or a fallback for the pass before; otherwise empty. */
  | "lookup"
  /** Local time, zero-padded; `weekday` is 0 on Sunday. */
  | "year"
  | "month"
  | "day"
  | "hour"
  | "minute"
  | "second"
  | "weekday"
  /** These two are known only once there is a response. */
  | "status"
  | "contentType";

export type TextFunction = "escape" | "unescape" | "lower" | "upper";

export interface Table {
  /** No two tables of a host have the same name. */
  readonly name: string;
  /** Where a key has several values, each request gets one at random. */
  readonly entries: ReadonlyMap<string, readonly string[]>;
}

export type Part =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "fact"; readonly name: Fact }
  /** Header names are in lower case. An absent header is empty. */
  | { readonly kind: "requestHeader"; readonly name: string }
  | { readonly kind: "responseHeader"; readonly name: string }
  /** Empty until it is set. It keeps its value from one pass to the next. */
  | { readonly kind: "variable"; readonly name: string }
  /** A group of the last successful match that `binds` this name. Group 0 is the whole match. */
  | { readonly kind: "capture"; readonly match: string; readonly group: number }
  /** The value of the first case that holds, or nothing. `name` says what the value means. */
  | { readonly kind: "choice"; readonly name: string; readonly cases: readonly Case<Text>[] }
  /** The table's value for this very key, or nothing. */
  | { readonly kind: "entry"; readonly table: Table; readonly key: Text }
  | { readonly kind: "call"; readonly name: TextFunction; readonly argument: Text };

/** A string that is put together for each request. */
export type Text = readonly Part[];

export type DiskTest = "file" | "folder" | "exists" | "non-empty-file" | "link" | "executable";

/** One question about a request. `span` is the line that asks it, when one does. */
export type Test = {
  readonly span?: Span | undefined;
  /** Set when that is an access line: `negated` if a visitor fits the line by failing the test. */
  readonly accessLine?: "plain" | "negated";
} & (
  | {
      readonly kind: "matches";
      readonly subject: Text;
      readonly pattern: Pattern;
      /** The name under which a successful match keeps its captures. */
      readonly binds?: string | undefined;
    }
  | { readonly kind: "equals"; readonly left: Text; readonly right: Text; readonly ignoreCase?: boolean }
  | {
      readonly kind: "less";
      readonly left: Text;
      readonly right: Text;
      /** `length-first` is mod_rewrite's order: the shorter string is the lesser. */
      readonly order: "integer" | "bytes" | "length-first";
    }
  | { readonly kind: "onDisk"; readonly test: DiskTest; readonly filePath: Text }
  /** Networks are in CIDR form, always with a prefix length. */
  | { readonly kind: "inNetwork"; readonly address: Text; readonly networks: readonly string[] }
);

/** `all` and `any` go from left to right and stop early, which decides what is captured. */
export type Condition =
  | Test
  | { readonly kind: "constant"; readonly holds: boolean }
  | { readonly kind: "not"; readonly test: Test }
  | { readonly kind: "all"; readonly of: readonly Condition[] }
  | { readonly kind: "any"; readonly of: readonly Condition[] };

/** Where in the input something came from. */
export interface Origin {
  readonly span: Span;
  /** The author's comments above it. */
  readonly comments: readonly string[];
  /** Whether a section's access lines begin here. */
  readonly isAccess?: true;
}

export interface Case<Value> {
  readonly when: Condition;
  readonly value: Value;
  /** Absent for the server's defaults. */
  readonly origin?: Origin | undefined;
}
