import type { Report } from "../../../diagnostics/diagnostic.js";
import type { AccessLog } from "../../../flow/server.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { originOf } from "../place.js";
import type { Lineage, LogDraft } from "./host-draft.js";
import { lowerLogFormat } from "./log-format.js";

const COMMON = '%h %l %u %t "%r" %>s %b';
const COMBINED = `${COMMON} "%{Referer}i" "%{User-Agent}i"`;

/** The nicknames that a site's file expects the main config to define. */
const USUAL_FORMATS: ReadonlyMap<string, string> = new Map([
  ["common", COMMON],
  ["combined", COMBINED],
  ["vhost_combined", `%v:%p ${COMBINED}`],
]);

type Format = Pick<AccessLog, "formatName" | "format">;

/** Gives hosts their logs. No two formats of a server get the same name. */
export class AccessLogs {
  readonly #report: Report;
  readonly #bySource = new Map<string, Format>();
  readonly #names = new Set<string>();

  constructor(report: Report) {
    this.#report = report;
  }

  /** A host with a log of its own writes to none of the main server's, but for the global ones. */
  of(lineage: Lineage): AccessLog[] | undefined {
    const lists = lineage.map(({ values }) => values.logs ?? []);
    const own = lists.findLast((logs) => logs.some(({ isGlobal }) => !isGlobal)) ?? [];
    const logs = lists
      .flat()
      .filter((log) => log.isGlobal || own.includes(log))
      .flatMap((log) =>
        log.file === undefined
          ? []
          : { file: log.file, ...this.#formatOf(log, lineage), origin: originOf(log.directive) },
      );
    return logs.length > 0 ? logs : undefined;
  }

  #formatOf({ format: written, directive }: LogDraft, lineage: Lineage): Format {
    const named = (name: string) =>
      lineage.map(({ logFormats }) => logFormats.get(name.toLowerCase())).findLast(Boolean);
    const word = written || (named("")?.value ?? "common");
    const definition = named(word);
    const source =
      definition?.value ?? USUAL_FORMATS.get(word.toLowerCase()) ?? (word.includes("%") ? word : COMBINED);
    const known = this.#bySource.get(source);
    if (known) return known;
    const { format, lost } = lowerLogFormat(source);
    if (lost.length > 0) {
      this.#report(
        lowerDiagnostics["log-field-lost"](definition?.origin?.span ?? directive.span, lost.join(" ")),
      );
    }
    const wanted = word.includes("%") ? "custom" : word.replace(/\W/g, "_");
    let formatName = wanted;
    for (let count = 2; this.#names.has(formatName); count++) formatName = `${wanted}_${String(count)}`;
    this.#names.add(formatName);
    this.#bySource.set(source, { formatName, format });
    return { formatName, format };
  }
}
