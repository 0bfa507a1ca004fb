import ipaddr from "ipaddr.js";
import * as z from "zod";
import type { Target, Options, TargetName } from "./target.js";
import { segmentsOf } from "../paths.js";

export type { Options, TargetName };

export const TARGET_NAMES = ["nginx", "caddy", "cloudflare"] as const;
export const FORMATS = ["rules", "terraform", "worker", "pages"] as const;
export const PLANS = ["free", "pro", "business", "enterprise"] as const;
export const LAYOUTS = ["site", "full", "snippet"] as const;
export const KINDS = ["auto", "htaccess", "server"] as const;

export type ConvertOptions = { readonly [Name in keyof Options]?: Options[Name] | undefined };

const isPort = (text: string): boolean => /^[1-9]\d{0,4}$/.test(text) && Number(text) <= 65535;

function isHost(text: string): boolean {
  if (text.startsWith("[") && text.endsWith("]")) return ipaddr.IPv6.isValid(text.slice(1, -1));
  if (/^[\d.]+$/.test(text)) return ipaddr.IPv4.isValidFourPartDecimal(text);
  return /^[\w-]+(\.[\w-]+)*$/.test(text);
}

function isHostAndPort(text: string): boolean {
  const colon = text.lastIndexOf(":");
  return colon > 0 && isHost(text.slice(0, colon)) && isPort(text.slice(colon + 1));
}

const isListenAddress = (text: string): boolean => isPort(text.replace(/^\*:/, "")) || isHostAndPort(text);

export const isTargetName = (value: unknown): value is TargetName =>
  TARGET_NAMES.some((name) => name === value);

export const isTarget = (value: unknown): value is Target =>
  typeof value === "object" &&
  value !== null &&
  "name" in value &&
  typeof value.name === "string" &&
  "emit" in value &&
  typeof value.emit === "function";

const staysInside = (path: string): boolean => !segmentsOf(path).includes("..");
const distinct = (values: string[]): string[] => [...new Set(values)];

const line = z
  .string("must be one piece of text")
  .min(1, { error: "must not be empty", abort: true })
  .regex(/^\P{Cc}*$/u, { error: "must not hold control characters", abort: true });

const socket = line.refine(
  (text) => /^unix:\/./.test(text) || isHostAndPort(text),
  "must be unix:/path or host:port",
);

const listOf = (item: z.ZodType<string>) => z.array(item, "must be a list").transform(distinct).default([]);

const optionsSchema = z
  .strictObject(
    {
      to: z
        .custom<Options["to"]>(
          (value) => isTargetName(value) || isTarget(value),
          `must be ${TARGET_NAMES.map((name) => `"${name}"`).join(", ")} or a target`,
        )
        .default("nginx"),
      layout: z.enum(LAYOUTS, `must be one of ${LAYOUTS.join(", ")}`).default("site"),
      format: z.enum(FORMATS, `must be one of ${FORMATS.join(", ")}`).default("rules"),
      plan: z.enum(PLANS, `must be one of ${PLANS.join(", ")}`).default("free"),
      root: line
        .refine((path) => path.startsWith("/"), "must be an absolute path, such as /var/www/html")
        .transform((path) => `/${segmentsOf(path).join("/")}`)
        .default("/var/www/html"),
      base: line
        .refine(
          (path) => staysInside(path) && !/[?#]|:\/\//.test(path),
          "must be a URL folder, such as /blog/",
        )
        .transform((path) => ["", ...segmentsOf(path), ""].join("/"))
        .default("/"),
      serverNames: listOf(
        line.regex(
          /^(\*?\.)?[\w-]+(\.[\w-]+)*(\.\*)?$/,
          "must be one host name in ASCII, such as example.com or *.example.com",
        ),
      ),
      listen: listOf(
        line.refine(isListenAddress, "must be a port or address:port, such as 8080 or [::1]:8080"),
      ),
      php: socket.default("unix:/run/php/php-fpm.sock"),
      phpPools: z.boolean("must be true or false").optional(),
      phpVersion: line.regex(/^\d+\.\d+$/, "must be a version such as 8.3").optional(),
      nginxVersion: line.regex(/^1\.\d+(?:\.\d+)?$/, "must be a version such as 1.26").optional(),
      caddyVersion: line.regex(/^2\.\d+(?:\.\d+)?$/, "must be a version such as 2.10").optional(),
      cgi: socket.default("unix:/run/fcgiwrap.socket"),
      exact: z.boolean("must be true or false").optional(),
      redirectUrl: z.boolean("must be true or false").optional(),
      ipv6: z.boolean("must be true or false").optional(),
      tlsCert: line.optional(),
      tlsKey: line.optional(),
      modules: listOf(line.regex(/^!?\w[\w.-]*$/, "must be a module's name, such as php7 or !headers")),
      defines: z
        .record(
          z.string().regex(/^[^\s:{}]+$/),
          z.string("must have text values").regex(/^[^\r\n]*$/, "must have values of one line"),
          "must give each variable a name without spaces, colons or braces",
        )
        .default({}),
      kind: z.enum(KINDS, `must be one of ${KINDS.join(", ")}`).default("auto"),
      sysroot: line.optional(),
      skipMissing: z.boolean("must be true or false").optional(),
      fileName: line.default(".htaccess"),
    },
    { error: ({ code }) => (code === "unrecognized_keys" ? "is not an option" : "must be an object") },
  )
  .refine(({ tlsCert, tlsKey }) => tlsCert === undefined || tlsKey !== undefined, {
    path: ["tlsKey"],
    error: "must be given with the certificate",
  })
  .refine(({ tlsCert, tlsKey }) => tlsKey === undefined || tlsCert !== undefined, {
    path: ["tlsCert"],
    error: "must be given with the key",
  });

export interface OptionProblem {
  readonly option: string;
  /** Reads on from the option's name: "must be …". */
  readonly problem: string;
}

export interface ResolvedOptions {
  readonly options: Options;
  /** Those that the caller left to their defaults. */
  readonly assumed: ReadonlySet<keyof Options>;
}

function describeIssue(issue: z.core.$ZodIssue): OptionProblem[] {
  if (issue.code === "unrecognized_keys")
    return issue.keys.map((option) => ({ option, problem: issue.message }));
  const given = typeof issue.input === "string" && issue.input ? `, not ${JSON.stringify(issue.input)}` : "";
  return [{ option: String(issue.path[0] ?? "options"), problem: issue.message + given }];
}

export function resolveOptions(given: unknown): ResolvedOptions | { readonly problems: OptionProblem[] } {
  const result = optionsSchema.safeParse(given, { reportInput: true });
  if (!result.success) return { problems: result.error.issues.flatMap(describeIssue) };
  const names = Object.keys(optionsSchema.shape) as (keyof Options)[];
  const assumed = new Set(names.filter((name) => (given as ConvertOptions)[name] === undefined));
  const { to } = result.data;
  const misplaced = (["format", "plan"] as const).filter(
    (name) => !assumed.has(name) && isTargetName(to) && to !== "cloudflare",
  );
  if (misplaced.length > 0)
    return {
      problems: misplaced.map((option) => ({ option, problem: "is only for the cloudflare target" })),
    };
  return { options: result.data, assumed };
}
