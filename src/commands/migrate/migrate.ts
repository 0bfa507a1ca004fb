import { refuse } from "../convert/convert.js";
import { inputAt } from "../convert/convert-path.js";
import { disk } from "../../disk/disk.js";
import { FileSystemError, joinPath, type FileSystem } from "../../apache/load/file-system.js";
import { startOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import {
  resolveOptions,
  type ConvertOptions,
  type OptionProblem,
  type ResolvedOptions,
} from "../../target/options.js";
import { buildReports } from "./reports/build-reports.js";
import { migrateDiagnostics } from "./diagnostics.js";
import {
  absolutePathOf,
  isOccupied,
  isWithin,
  moveIntoPlace,
  realPathOf,
  withWorkFolder,
  writeFiles,
} from "./output-folder.js";
import type { MigrationReport } from "./reports/report.js";
import { runCheck, withPoolVerdict } from "./run-check.js";
import { translate } from "./translate.js";

export type MigrationStage = "reading" | "converting" | "checking" | "writing";

interface Delivery {
  /** The folder to write. It must be new or empty, and apart from the input. */
  readonly out: string;
  /** Accept a folder that has files: replace those that a2n writes, and keep the rest. */
  readonly force?: boolean | undefined;
  /** Called as each stage begins. Nothing is on disk before `checking`. */
  readonly onProgress?: ((stage: MigrationStage) => void) | undefined;
  /** Stops the run, which then rejects with the signal's reason and leaves nothing behind. */
  readonly signal?: AbortSignal | undefined;
}

export type MigrateOptions = Omit<ConvertOptions, "layout" | "fileName"> & Delivery;

export interface MigrateResult {
  /** Whether every site was converted and the config check, if it ran, passed. */
  readonly ok: boolean;
  /** What `report.json` holds. Undefined when an error kept anything from being written. */
  readonly report: MigrationReport | undefined;
  /** All of them, sorted by file and line, with secrets hidden. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Where a diagnostic about the call itself stands. */
const CALL = startOf("<options>");

const failure = (diagnostics: readonly Diagnostic[]): MigrateResult => ({
  ok: false,
  report: undefined,
  diagnostics,
});
const isPath = (path: unknown): boolean => typeof path === "string" && path !== "" && !path.includes("\0");
const isUnsetOr = (type: string, value: unknown): boolean => value === undefined || typeof value === type;

/** Writes the target's config for a server, a site or a folder of `.htaccess` files, with reports. Bad input never throws. */
export async function migrate(path: string, options: MigrateOptions): Promise<MigrateResult> {
  const { out, force, onProgress, signal, ...rest } = { ...options };
  const resolved = resolveOptions(rest);
  const checks: [isSound: boolean, OptionProblem][] = [
    [isPath(path), { option: "path", problem: "must be the path of a file or folder" }],
    [isPath(out), { option: "out", problem: "must be the path of a folder" }],
    [isUnsetOr("boolean", force), { option: "force", problem: "must be true or false" }],
    [isUnsetOr("function", onProgress), { option: "onProgress", problem: "must be a function" }],
    [
      signal === undefined || signal instanceof AbortSignal,
      { option: "signal", problem: "must be an AbortSignal" },
    ],
    [!("layout" in rest), { option: "layout", problem: "is not an option of migrate" }],
  ];
  const problems = checks.flatMap(([isSound, problem]) => (isSound ? [] : [problem]));
  if ("problems" in resolved) return failure(refuse([...problems, ...resolved.problems]).diagnostics);
  if (problems.length > 0) return failure(refuse(problems).diagnostics);
  return runMigration(path, resolved, { out, force, onProgress, signal });
}

export async function runMigration(
  path: string,
  resolved: ResolvedOptions,
  delivery: Delivery,
): Promise<MigrateResult> {
  try {
    return await migrateOnDisk(path, resolved, delivery);
  } catch (error) {
    if (!(error instanceof FileSystemError)) throw error;
    return failure([migrateDiagnostics["output-unwritable"](CALL, delivery.out, error.message)]);
  }
}

async function migrateOnDisk(
  path: string,
  resolved: ResolvedOptions,
  { out, force, onProgress, signal }: Delivery,
): Promise<MigrateResult> {
  const overlaps = (input: string) =>
    failure([migrateDiagnostics["output-overlaps-input"](CALL, out, input)]);
  const begin = (stage: MigrationStage) => {
    onProgress?.(stage);
    signal?.throwIfAborted();
  };

  const destination = realPathOf(out);
  const source = realPathOf(path);
  if (isWithin(source, destination) || isWithin(destination, source)) return overlaps(path);
  if (isOccupied(destination) && !force) return failure([migrateDiagnostics["output-not-empty"](CALL, out)]);

  begin("reading");
  const textsRead = new Map<string, string>();
  const fileSystem: FileSystem = {
    ...disk,
    readFile(file) {
      const text = disk.readFile(file);
      textsRead.set(file, text);
      return text;
    },
  };
  const { sysroot } = resolved.options;
  const paths = { input: absolutePathOf(path), sysroot: sysroot && absolutePathOf(sysroot) };
  const translation = await translate(inputAt(path, fileSystem), resolved, textsRead, paths, () => {
    begin("converting");
  });
  if (!("output" in translation)) return failure(translation.diagnostics);
  // Includes and access files can lie anywhere.
  const inTheWay = [...textsRead.keys()].find((file) => isWithin(destination, realPathOf(file)));
  if (inTheWay !== undefined) return overlaps(inTheWay);

  begin("checking");
  return withWorkFolder(destination, async (work) => {
    const { output, poolCheck } = translation;
    const own = await runCheck(output, joinPath(work, "check"), signal);
    const pools =
      poolCheck && (await runCheck({ check: poolCheck, files: [] }, joinPath(work, "pools"), signal));
    const check = pools ? withPoolVerdict(own, pools) : own;
    begin("writing");
    const { report, files: reports } = buildReports(translation, check);
    const configs = [...translation.output.files, ...(translation.trial?.files ?? [])].map((file) => ({
      ...file,
      holdsSecrets: translation.hide(file.content) !== file.content,
    }));
    const scripts = (translation.output.scripts ?? []).map((file) => ({ ...file, isExecutable: true }));
    const files = [...configs, ...scripts, ...reports];
    const staged = joinPath(work, "tree");
    writeFiles(staged, files);
    moveIntoPlace(
      staged,
      destination,
      files.map((file) => file.path),
    );
    const { diagnostics } = translation;
    const hasErrors = diagnostics.some(({ severity }) => severity === "error");
    return { ok: !hasErrors && check.status !== "failed", report, diagnostics };
  });
}
