export const quote = (text: string): string =>
  /^[\w/.@+:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export const words = (texts: readonly string[]): string => texts.map(quote).join(" ");

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** One command that runs the lines as root and stops at the first failure. The user's paths go in `args`. */
export const asRoot = (lines: readonly string[], args: readonly string[] = []): string =>
  `sudo sh -ec ${quote(["", ...indent(lines), ""].join("\n"))}${args.length > 0 ? ` sh ${words(args)}` : ""}`;

/** Where the switch notes what it changed, for the way back. */
export const STATE = "/var/lib/a2n";
export const REMOVED: string = `${STATE}/removed`;

/** A file that the switch installed may have been edited since, so it is put away and never deleted. */
export const putAway = (word: string): string =>
  `[ ! -e ${word} ] || { mkdir -p ${REMOVED} && mv --backup=numbered -t ${REMOVED} ${word}; }`;

/** Installs files. One that is there and differs is kept, as `NAME.~1~`. */
export const INSTALL = "install -C -D --backup=numbered";
