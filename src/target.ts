import type { Diagnostic, Report } from "./diagnostics/diagnostic.js";
import type { Flow } from "./flow/flow.js";
import type { Options } from "./options.js";

export interface TargetContext {
  /** The caller's options, with defaults filled in. */
  readonly options: Options;
  /** The options that the caller left to their defaults. */
  readonly assumed: ReadonlySet<keyof Options>;
  /** The input's name, for the output's header. */
  readonly inputName: string;
  /** What has been reported so far, this target's own reports included. */
  readonly diagnostics: readonly Diagnostic[];
  readonly report: Report;
}

export interface Target {
  readonly name: string;
  readonly emit: (flow: Flow, context: TargetContext) => string;
}

/** Declares a back end. Pass it to `convert` as `to`, or export it as the default of a module for `--to`. */
export function defineTarget(target: Target): Target {
  return target;
}
