import type { Argument } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, type Row, SERVER_ONLY } from "../directive-row.js";
import { type Place, stated } from "../place.js";
import { serverPath } from "../server/paths.js";

/** Undefined, after a note, for a log that is not a file. */
export function readLogFile({ value, span }: Argument, { run, report }: Place): string | undefined {
  if (!/^(?:\||syslog(?::|$))/i.test(value)) return serverPath(value, run);
  report(lowerDiagnostics["log-not-a-file"](span));
  return undefined;
}

const log = (args: Row["args"], isGlobal: boolean, summary: string): Row => ({
  contexts: isGlobal ? ["server"] : SERVER_ONLY,
  args,
  summary,
  lower: (directive, place) => {
    const [, format, condition] = directive.args;
    const { values } = place.host;
    const file = readLogFile(argumentAt(directive, 0), place);
    values.logs = [...(values.logs ?? []), { file, format: format?.value ?? "", isGlobal, directive }];
    if (!condition) return;
    const reason = "Every request is logged. To log fewer, give NGINX's access_log an if= condition.";
    place.report(lowerDiagnostics["directive-harmless"](condition.span, "The log's condition", reason));
  },
});

export const logConfigDirectives: DirectiveTable = {
  CustomLog: log([2, 3], false, "An access log in a file."),
  GlobalLog: log([2, 3], true, "An access log that every host writes to."),
  LogFormat: {
    contexts: SERVER_ONLY,
    args: [1, 2],
    summary: "The fields of an access log. Those that no target has are logged as `-`.",
    lower: (directive, { host }) =>
      host.logFormats.set(
        directive.args[1]?.value.toLowerCase() ?? "",
        stated(argumentAt(directive, 0).value, directive),
      ),
  },
  TransferLog: log([1, 1], false, "An access log in the default format."),
};
