import { escapeBytes } from "../../../flow/escape.js";
import { disjuncts, type Condition } from "../../../flow/condition.js";
import type { Flow, Host } from "../../../flow/flow.js";
import { constantOf } from "../../../flow/text.js";
import { defaultPort } from "../../../flow/interpret/request.js";
import { toBytes } from "../../../regex/bytes.js";
import { encodePath, type Probe } from "./probe.js";
import { Random } from "./random.js";
import { satisfy, type Draft } from "./satisfy.js";

const SAMPLES = 3;
const MOST_FILES = 200;
const MOST_FOLDERS = 50;
const MOST_REQUESTS = 5000;
const QUERY = "page=2&q=a%20b";

const exampleOf = (name: string | undefined) => name?.replace(/^\./, "").replace(/[*?]/g, "x");

/** The name that a request without one is sent to. */
export const mainName = ({ hosts }: Flow): string =>
  hosts.flatMap(({ server }) => exampleOf(server.names[0]) ?? [])[0] ?? "example.com";

/** Steps, settings, header changes and choices all keep their condition under `when`. */
function conditionsIn(host: Host): Condition[] {
  const found = new Set<Condition>();
  const seen = new Set<object>([host]);
  for (const node of seen) {
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (typeof value !== "object" || value === null || key === "pattern" || key === "origin") continue;
      if (key === "when") found.add(value as Condition);
      seen.add(value);
    }
  }
  return [...found].filter(({ kind }) => kind !== "constant");
}

function nearMisses(draft: Draft): Draft[] {
  const { path } = draft;
  const paths = [
    `${path}x`,
    path.endsWith("/") ? path.slice(0, -1) : `${path}/`,
    `${path.replace(/\/$/, "")}/more`,
    `/x${path.slice(1)}`,
    path.replace(/[a-z]/, (letter) => letter.toUpperCase()),
  ];
  return [
    ...paths.map((near) => ({ ...draft, path: near || "/" })),
    { ...draft, headers: {} },
    { ...draft, query: "" },
    { ...draft, scheme: draft.scheme === "http" ? "https" : "http" },
  ];
}

function probeOf(host: Host, { hostName, path, query, headers, ...draft }: Draft, main: string): Probe {
  const { listeners, origin } = host.server;
  const listener = origin
    ? (listeners.find(({ usesTls }) => usesTls === (draft.scheme === "https")) ?? listeners[0])
    : undefined;
  const scheme = listener ? (listener.usesTls ? "https" : "http") : draft.scheme;
  const port = listener && String(listener.port) !== defaultPort(scheme) ? `:${listener.port}` : "";
  const authority = (hostName ?? main) + port;
  return {
    ...draft,
    scheme,
    host: authority === main && scheme === "http" ? undefined : authority,
    target: encodePath(path) + (query && `?${escapeBytes(query, /[^!-~]|#/g)}`),
    headers: Object.fromEntries(Object.entries(headers).filter(([, value]) => value)),
  };
}

/** The first list has one request for each thing that the config says, and the second has variations. */
function draftsFor(host: Host, files: readonly string[], random: Random): [Draft[], Draft[]] {
  const root = toBytes(constantOf(host.documentRoot) ?? "");
  const paths = files
    .map(toBytes)
    .flatMap((file) => (file.startsWith(`${root}/`) ? [file.slice(root.length)] : []));
  const parents = new Set(paths.map((path) => path.replace(/[^/]*$/, "")));
  const folders = ["/", ...random.some([...parents], MOST_FOLDERS)];
  const names = host.server.names.map(exampleOf);
  const plain = (path: string): Draft => ({
    method: "GET",
    scheme: "http",
    hostName: names[0],
    path,
    query: "",
    headers: {},
  });

  const first = [...folders, "/missing", "/missing.html", ...random.some(paths, MOST_FILES)].map(plain);
  const more = folders.flatMap((folder) => [folder.slice(0, -1) || "/", `${folder}missing`]).map(plain);
  more.push(...names.map((hostName) => ({ ...plain("/"), hostName })), { ...plain("/"), scheme: "https" });
  for (const condition of conditionsIn(host).flatMap(disjuncts)) {
    for (let sample = 0; sample < SAMPLES; sample++) {
      const draft = plain(sample === SAMPLES - 1 ? (random.pick(paths) ?? "/page") : "/");
      satisfy(draft, condition, { random, root, folders });
      const queried = { ...draft, query: draft.query ? `${draft.query}&${QUERY}` : QUERY };
      if (sample === 0) first.push(draft, queried);
      more.push(...(sample === 0 ? nearMisses(draft) : [draft, queried]));
    }
  }
  more.push(...folders.map((folder) => ({ ...plain(folder), query: QUERY })));
  return [first, more];
}

/** Requests for what the config speaks of, for what it narrowly misses, and for the site's files. */
export function generateProbes(flow: Flow, files: readonly string[], seed = 1): Probe[] {
  const random = new Random(seed);
  const main = mainName(flow);
  const lists = flow.hosts.map((host) =>
    draftsFor(host, files, random).map((drafts) => drafts.map((draft) => probeOf(host, draft, main))),
  );
  const chosen = random.some(
    lists.flatMap(([first = []]) => first),
    MOST_REQUESTS,
  );
  return [
    ...chosen,
    ...random.some(
      lists.flatMap(([, more = []]) => more),
      MOST_REQUESTS - chosen.length,
    ),
  ];
}
