import {
  isFact,
  movedLog,
  text,
  type AccessLog,
  type LogField,
  type Server,
  type Text,
} from "../../../../src/built-in.js";
import { native, type Builder } from "../../tree/builder.js";
import type { NativeTerms } from "../../rules/native-terms.js";
import { directive, group, value, type Node, type Piece } from "../../tree/tree.js";
import { afterSteps, buildPieces } from "../../rules/values.js";

const FIELDS: Readonly<Record<LogField, string>> = {
  time: "time_local",
  isoTime: "time_iso8601",
  bodyBytes: "body_bytes_sent",
  bytesSent: "bytes_sent",
  bytesReceived: "request_length",
  seconds: "request_time",
  process: "pid",
  serverName: "server_name",
};

const COMBINED =
  '{remote_addr} - {remote_user} [{time_local}] "{request}" {status} {body_bytes_sent} "{http_referer}" "{http_user_agent}"';

const LEVELS = ["debug", "info", "notice", "warn", "error", "crit", "alert", "emerg"];

const LOG_FOLDER = "/var/log/nginx";

const outline = (pieces: readonly Piece[]): string =>
  pieces
    .map((piece) => (typeof piece === "string" ? piece.replaceAll("{", "{{") : `{${piece.variable}}`))
    .join("");

function formatOf(builder: Builder, terms: NativeTerms, { format, formatName }: AccessLog): string {
  // A log has the name that was given, whether or not its password was checked.
  const withUser = (field: Text): Text =>
    field.flatMap((part) => (isFact([part], "user") ? native("remote_user") : [part]));
  const line = text(
    ...format.map((field) =>
      typeof field === "string" ? native(FIELDS[field]) : terms.text(withUser(field)),
    ),
  );
  const pieces = buildPieces(builder, line, afterSteps(builder));
  if (outline(pieces) === COMBINED) return "combined";
  return builder.once(`log_format ${outline(pieces)}`, () => {
    const name = builder.global(formatName);
    builder.http.push(directive("log_format", name, value(...pieces)));
    return name;
  });
}

function buildAccessLogs(builder: Builder, terms: NativeTerms): Node[] {
  const logs = builder.host.server.accessLogs?.filter(({ file }) => file !== "/dev/null");
  if (logs?.length === 0) return [directive("access_log", "off")];
  return (logs ?? []).map((log) =>
    group(
      [directive("access_log", value(movedLog(log.file, LOG_FOLDER)), formatOf(builder, terms, log))],
      log,
    ),
  );
}

function buildErrorLog(log: Server["errorLog"]): Node[] {
  if (!log) return [];
  const level = log.level?.toLowerCase().replace(/^trace\d$/, "debug") ?? "";
  return [directive("error_log", movedLog(log.file, LOG_FOLDER), ...(LEVELS.includes(level) ? [level] : []))];
}

export const buildLogs = (builder: Builder, terms: NativeTerms): Node[] => [
  ...buildAccessLogs(builder, terms),
  ...buildErrorLog(builder.host.server.errorLog),
];
