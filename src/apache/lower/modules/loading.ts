import { type DirectiveTable, NOT_IN_ACCESS_FILE, type Row } from "../directive-row.js";

/** The load stage uses these up in a server's config. Their rows make them known, and out of place elsewhere. */
const loaded = (summary: string, more: Partial<Row> = {}): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [0, Infinity],
  summary,
  lower: () => undefined,
  ...more,
});

export const coreLoadingDirectives: DirectiveTable = {
  Define: loaded("A name for `<IfDefine>`, or a value for `${NAME}`."),
  Include: loaded("Reads files, folders or wildcards in its place.", { guards: true }),
  IncludeOptional: loaded("`Include`, for files that may be missing.", { guards: true }),
  ServerRoot: loaded("The folder that relative paths start from."),
  UnDefine: loaded("Undoes `Define`."),
};

export const soDirectives: DirectiveTable = {
  LoadModule: loaded("Decides the `<IfModule>` sections after it."),
};

export const macroDirectives: DirectiveTable = {
  Macro: loaded("Config text with parameters.", { section: true }),
  UndefMacro: loaded("Forgets a macro."),
  Use: loaded("Expands a macro.", { guards: true }),
};
