import { defineDiagnostics } from "../diagnostics/diagnostic.js";

export const parseDiagnostics = defineDiagnostics({
  "input-not-text": {
    severity: "error",
    summary: "The input holds NUL bytes, as binary and UTF-16 files do.",
    message: () => "This is not plain text: it holds NUL bytes, as binary and UTF-16 files do.",
    advice: "Check that it is the right file, and save it as UTF-8.",
  },
  "tag-name-missing": {
    severity: "error",
    summary: "A line starts with `<`, but no section's name follows.",
    message: () => 'A section\'s name must follow "<" directly.',
    advice: "Remove the space before the name, or remove the line.",
  },
  "tag-bracket-missing": {
    severity: "error",
    summary: "A section's opening or closing tag lacks its `>`.",
    message: (tag: string) => `The tag ${tag} lacks its ">".`,
    advice: (tag: string) =>
      tag.startsWith("</") ? `Write it as ${tag}>, with no space.` : 'End the line with ">".',
  },
  "section-unclosed": {
    severity: "error",
    summary: "A section has no closing tag.",
    message: (name: string) => `<${name}> is never closed.`,
    advice: (name: string) => `Add </${name}> where the section ends.`,
  },
  "section-unopened": {
    severity: "error",
    summary: "A closing tag stands where no section is open.",
    message: (name: string) => `</${name}> closes nothing: no section is open here.`,
    advice: (name: string) => `Remove it, or add the <${name}> that it belongs to.`,
  },
  "section-mismatched": {
    severity: "error",
    summary: "A closing tag names another section than the one that is open.",
    message: (name: string, open: string, line: number) =>
      `</${name}> does not close <${open}>, which opens on line ${line}.`,
    advice: (_name: string, open: string) => `Write </${open}> here.`,
  },
  "section-too-deep": {
    severity: "error",
    summary: "Sections are nested deeper than any real config needs.",
    message: (limit: number) => `Sections are nested more than ${limit} deep here.`,
    advice: "Look for missing closing tags above this line.",
  },
});
