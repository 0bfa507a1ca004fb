/* What the sites use on the machine. */

import { isProgram } from "../../flow/programs.js";
import { constantOf, type Text } from "../../flow/text.js";
import { pathWithin, resolvePath } from "../../paths.js";
import type { Move } from "./change.js";

const distinctPaths = (paths: readonly (string | undefined)[]): string[] => [
  ...new Set(paths.filter((path): path is string => path?.startsWith("/") === true)),
];

export const isLogFile = (file: string): boolean => /^\/(?!dev\/|proc\/)/.test(file);

/** The folder or file that a path is sure to lie in, whatever the request. */
function fixedPartOf(path: Text | null): string | undefined {
  const first = path?.[0];
  if (!path || first?.kind !== "literal" || !first.text.startsWith("/")) return undefined;
  const fixed =
    constantOf(path) ?? (path[1]?.kind === "capture" ? first.text : first.text.replace(/[^/]*$/, ""));
  return resolvePath("/", fixed);
}

/** The outermost of the files and folders that are read for a request. */
export function sitePathsOf({ hosts, server }: Move): string[] {
  const paths = distinctPaths(
    hosts.flatMap(({ documentRoot, serving, steps }) => [
      ...[documentRoot, ...serving.alias.map(({ value }) => value)].map(fixedPartOf),
      ...(server.readsPasswords ? steps : [])
        .flatMap(({ actions }) => actions)
        .map((action) => (action.kind === "authenticate" ? action.userFile : undefined)),
    ]),
  ).filter((path) => path !== "/");
  return paths.filter((path) => !paths.some((other) => pathWithin(other, path)));
}

export const tlsFilesOf = ({ hosts }: Move): string[] =>
  distinctPaths(
    hosts.flatMap(({ server: { tls }, proxying }) => [
      ...(tls?.certificates ?? []).flatMap(({ certificate, key }) => [certificate, key]),
      tls?.clientCertificates?.authorities,
      ...(proxying.tls ?? []).flatMap(({ authorities, ownCertificate }) => [authorities, ownCertificate]),
    ]),
  );

export const logFilesOf = ({ hosts }: Move): string[] =>
  distinctPaths(
    hosts.flatMap(({ server }) => [...(server.accessLogs ?? []), server.errorLog].map((log) => log?.file)),
  ).filter(isLogFile);

/** Where scripts of one kind are sent, each as `unix:/path` or `host:port`. */
export const addressesOf = ({ hosts }: Move, kind: "php" | "cgi"): string[] => [
  ...new Set(
    hosts
      .flatMap(({ serving }) => serving.handler)
      .flatMap(({ value }) =>
        value.kind === "php" && isProgram(value) === (kind === "cgi") ? [value.address] : [],
      ),
  ),
];

export const socketsAmong = (addresses: readonly string[]): string[] =>
  distinctPaths(addresses.map((address) => /^unix:(.*)/s.exec(address)?.[1]));
