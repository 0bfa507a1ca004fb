import { compile } from "../convert/convert.js";
import { startOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { optionDiagnostics } from "../../diagnostics/diagnostics.js";
import { inputAt } from "../convert/convert-path.js";
import { disk } from "../../disk/disk.js";
import type { Flow } from "../../flow/flow.js";
import { resolveOptions, type ConvertOptions } from "../../target/options.js";
import { unusedOptions } from "../convert/unused-options.js";
import { areAlike, canonicalLocation, observeHeaders, type Observation } from "./answers/observation.js";
import { send } from "./answers/send.js";
import { spokenHeaders } from "./answers/spoken-headers.js";
import { gather, readListed, type RequestSources } from "./requests/gather.js";
import { generateProbes, mainName } from "./requests/generate.js";
import { isReadOnly, lineOf, parseProbe, type Probe } from "./requests/probe.js";
import { tally, type RunOptions, type Verdict, type VerifyResult } from "./tally.js";
import { VerifyError } from "./verify-error.js";

export type VerifyServersOptions = ConvertOptions &
  RequestSources &
  RunOptions & {
    /** Apache's config, to make up requests from. */
    readonly input?: string | undefined;
    /** The `Host` header for both servers. */
    readonly host?: string | undefined;
    /** Requests a second, to each server. The default is 10. */
    readonly rate?: number | undefined;
    /** Accepts any certificate. */
    readonly insecure?: boolean | undefined;
  };

/** Pages and API answers may differ from one visit to the next. */
const STATIC_TYPE =
  /^(image|font|audio|video)\/|^text\/(css|plain)|javascript|^application\/(pdf|zip|wasm|octet)/i;

/** NGINX's and Caddy's status pages are plain text, but no files. */
const STATUS_PAGE = /^(?:Active connections: \d|# HELP )/;

function readServerUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new VerifyError(`"${text}" must be a server's URL without a path, such as https://example.com:8443.`);
}

function read(input: string | undefined, options: ConvertOptions): { flow?: Flow; notes: Diagnostic[] } {
  const resolved = resolveOptions(options);
  if ("problems" in resolved) {
    if (input === undefined) return { notes: [] };
    throw new VerifyError(resolved.problems.map(({ option, problem }) => `${option} ${problem}.`).join("\n"));
  }
  if (input === undefined) return { notes: unusedOptions({ ...resolved, purpose: "compare" }) };
  const { flow, collector } = compile(inputAt(input, disk), resolved, { purpose: "compare" });
  if (flow) return { flow, notes: collector.sorted().filter(({ code }) => code === "option-unused") };
  const errors = collector.sorted().filter(({ severity }) => severity === "error");
  throw new VerifyError(
    errors.map((one) => `${one.file}:${one.line}: ${one.message} ${one.advice}`).join("\n"),
  );
}

/** Those for the site that `host` names, or else for the main one. */
function probesFor(flow: Flow, server: URL, host: string | undefined, seed: number | undefined): Probe[] {
  const all = generateProbes(flow, [], seed);
  const own = all.filter(
    (one) => `${one.scheme}:` === server.protocol && (one.host ?? mainName(flow)) === host?.toLowerCase(),
  );
  const isServer = flow.hosts.some(({ server: { origin } }) => origin);
  return isServer && own.length > 0 ? own : all.filter((one) => !one.host);
}

/** Compares two servers that already run. It sends only GET and HEAD, and only to these two. */
export async function verifyServers(
  oldUrl: string,
  newUrl: string,
  options: VerifyServersOptions = {},
): Promise<VerifyResult> {
  const { requests, requestsFile, accessLog, generates = true, seed, onProgress, signal, ...rest } = options;
  const { input, host, rate = 10, insecure = false, ...conversion } = rest;
  if (!(rate > 0 && rate < Infinity)) throw new VerifyError("The rate must be a number above 0.");
  if (host !== undefined && !(/^[\w.-]+(:\d+)?$/.test(host) && URL.canParse(`http://${host}`)))
    throw new VerifyError("The host must be a name, such as example.com.");
  const servers = [readServerUrl(oldUrl), readServerUrl(newUrl)] as const;
  const { flow, notes } = read(input, conversion);
  const isPlain = servers.every(({ protocol }) => protocol === "http:");
  const unused = (flag: string, reason: string) =>
    notes.push(optionDiagnostics["option-unused"](startOf("<options>"), flag, reason));
  if (seed !== undefined && !flow) unused("--seed", "there is no input to make up requests from");
  if (insecure && isPlain) unused("--insecure", "neither server is asked over HTTPS");
  const made = flow ? probesFor(flow, servers[0], host, seed) : [parseProbe("/", "")];
  const probes = [...(await readListed({ requests, requestsFile })), ...(generates ? made : [])];

  async function observe(server: URL, probe: Probe): Promise<Observation> {
    const scheme = server.protocol.slice(0, -1);
    const name = host ?? probe.host ?? server.host;
    const address = server.hostname.replace(/^\[|\]$/g, "");
    const port = Number(server.port) || (scheme === "https" ? 443 : 80);
    const reply = await send(
      probe,
      { scheme, address, port, host: name, checksCertificate: !insecure },
      signal,
    );
    if (typeof reply === "string") return { status: reply };
    const asked = new URL(`${scheme}://${name}`);
    const isOwn = (url: URL) =>
      url.protocol === asked.protocol &&
      url.hostname === asked.hostname &&
      [asked.port, server.port].includes(url.port);
    // A redirect to HTTPS on a server's own name means the same on both.
    const mapOrigin = (url: URL) =>
      isOwn(url) ? "" : url.host === server.hostname ? `${url.protocol}//(this host)` : url.origin;
    const location = reply.headers.location?.[0];
    const isStatic =
      reply.status === 200 &&
      STATIC_TYPE.test(reply.headers["content-type"]?.[0] ?? "") &&
      !STATUS_PAGE.test(reply.text);
    return {
      status: reply.status,
      location: location && canonicalLocation(location, asked.origin + probe.target, mapOrigin),
      served: isStatic && probe.method === "GET" ? `sha256 ${reply.hash.slice(0, 16)}` : undefined,
      headers: observeHeaders(
        reply,
        spokenHeaders(flow).filter((header) => header !== "set-cookie"),
      ),
    };
  }

  let nextTurn = 0;
  async function judge(probe: Probe): Promise<Verdict> {
    if (!isReadOnly(probe) || probe.client) return "left out";
    const isFirst = nextTurn === 0;
    const { setTimeout: pause } = await import("node:timers/promises");
    await pause(Math.max(0, nextTurn - performance.now()), undefined, { signal });
    nextTurn = performance.now() + 1000 / rate;
    const [apache, target] = await Promise.all([observe(servers[0], probe), observe(servers[1], probe)]);
    for (const [url, { status }] of [
      [oldUrl, apache],
      [newUrl, target],
    ] as const) {
      if (isFirst && typeof status === "string")
        throw new VerifyError(`${url} gave ${status}. Check its address and that it is running.`);
    }
    if (areAlike(apache, target)) return typeof apache.status === "string" ? "left out" : "same";
    return { request: lineOf(probe), apache, target, source: undefined };
  }
  return {
    ...(await tally(gather(probes, { accessLog }, flow), judge, { onProgress, signal })),
    diagnostics: notes,
  };
}
