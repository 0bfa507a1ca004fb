import { startOf, type Report } from "../../diagnostics/diagnostic.js";
import { loadDiagnostics } from "./diagnostics.js";

/** `<If>` is merged last, so no `<Files>` or `Satisfy any` from above can open the folder again. */
const REFUSAL = '<If "true">\nSatisfy all\nRequire all denied\n</If>\n';

/** The text that stands in for a `.htaccess` that cannot be read. Apache answers 403 there, too. */
export function closeFolder(file: string, reason: string, report: Report): string {
  report(loadDiagnostics["access-file-unreadable"](startOf(file), reason));
  return REFUSAL;
}

/** Apache stops at the unreadable file, and never sees those below it. */
export const liesBelow = (closedFolders: readonly string[], folder: string): boolean =>
  closedFolders.some((closed) => folder !== closed && folder.startsWith(closed));
