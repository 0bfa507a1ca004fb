// A case's recorded answers, and what it takes to hold an edge to them. Unlike the model, this uses the interpreter.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { interpret } from "../../../../src/flow/interpret/interpret.js";
import { decodePath } from "../../../../src/flow/interpret/request.js";
import { fromBytes } from "../../../../src/regex/bytes.js";
import { memoryDisk, planSite, ROOT, under } from "../../../flow/interpret/memory-site.js";
import {
  asRecorded,
  canonicalUrl,
  headerValue,
  isComparable,
  observedIn,
  readRequest,
  UNSTABLE,
} from "../../../flow/interpret/recorded.js";
import { splitUrl } from "./fields.js";

const ZONE = /^(?:.+\.)?example\.com$/;

export const fileAt = (url: string) => ROOT + fromBytes(String(decodePath(splitUrl(url).path)));

export function readCase(folder: string, answersFile: string) {
  const { files, answers } = JSON.parse(readFileSync(answersFile, "utf8"));
  const time = statSync(answersFile).mtime;
  const root = join(folder, "site");
  const names = readdirSync(root, { recursive: true }).filter((name) => statSync(join(root, name)).isFile());
  const site = Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name), "utf8")]));
  const texts = under(ROOT, site);
  const configs = [`${ROOT}/`, ...Object.keys(texts)];
  const disk = memoryDisk([...configs, ...files], time);
  const observe = readdirSync(folder).includes("observe.txt")
    ? readFileSync(join(folder, "observe.txt"), "utf8")
    : "";
  const observed = observedIn(texts, observe, files);
  const { flow } = planSite(site);
  const originAnswer = (request, on = disk) => asRecorded(interpret(flow, request, on), request, observed);

  function dependsOnDisk(request): boolean {
    const path = fileAt(request.url).replace(/\/$/, "");
    const disks = [[], [path], [`${path}/`]].map((more) => memoryDisk([...configs, ...more], time));
    const routes = [disk, ...disks].map((one) => originAnswer(request, one));
    return new Set(routes.map(({ status, location }) => `${status} ${location}`)).size > 1;
  }

  /** `disk` or `config` for a redirect or a refusal, by what decides it. */
  function deciderOf(request, status: number, passes) {
    if (status < 300 || status === 304 || status === 401) return undefined;
    if (status === 404 && passes.some(({ kind }) => kind === "rewrite")) return undefined;
    if (!dependsOnDisk(request)) return "config";
    return status === 404 ? undefined : "disk";
  }

  const exchanges = answers.filter(isComparable).flatMap(({ request: line, route, headers: recorded }) => {
    const asked = readRequest(line, time);
    const { host = splitUrl(asked.url).host, ...headers } = asked.headers;
    if (!ZONE.test(host)) return [];
    const request = { ...asked, headers, url: asked.url.replace(/\/\/[^/]*/, `//${host}`) };
    const { answer, passes } = interpret(flow, request, disk);
    const type = answer.headers.filter(([name]) => name === "content-type");
    const reply = { status: route.status, headers: { ...Object.fromEntries(type), ...recorded } };
    return [{ line, request, route, reply, decider: deciderOf(request, route.status, passes) }];
  });
  const headerNames = [...observed.headers].filter((name) => name && !UNSTABLE.test(name));
  return { root, files, exchanges, headerNames, originAnswer };
}

export function wrongRoute({ request, route }, { status, headers: { location } }) {
  const whole = location && (/^\w+:\/\//.test(location) ? location : new URL(location, request.url).href);
  const [apache, edge] = [
    `${route.status} ${route.location ?? ""}`,
    `${status} ${whole ? canonicalUrl(whole) : ""}`,
  ];
  return apache === edge ? undefined : `apache: ${apache}\n      edge: ${edge}`;
}

export function wrongHeaders({ reply }, answer, names: string[]) {
  const valueIn = ({ headers }, name) => headerValue(name, [headers[name] ?? ""]);
  const wrong = names.filter((name) => valueIn(reply, name) !== valueIn(answer, name));
  const show = (one) => wrong.map((name) => `${name}=${valueIn(one, name) || "(none)"}`).join(" ");
  return wrong.length === 0
    ? undefined
    : `apache: ${reply.status} ${show(reply)}\n      edge: ${show(answer)}`;
}

/** The origin runs the whole config on the new URL, and must come to the answer that it gave the old one. */
export function wrongRewrite({ request, route: { status, served = "" } }, url: string, originAnswer) {
  const file = /^file (.*?)(?: \(edited\))?$/.exec(served)?.[1];
  const isOtherFile = status === 200 && file && ![file, `${posix.dirname(file)}/`].includes(fileAt(url));
  const isSame = isDeepStrictEqual(originAnswer(request), originAnswer({ ...request, url }));
  const scriptSeesUrl = status === 200 && served.startsWith("{");
  if (isSame && !isOtherFile && !scriptSeesUrl) return undefined;
  return `apache: ${status} ${served}\n      edge: rewrites to ${url}`;
}
