import { defineDiagnostics } from "../../diagnostics/diagnostic.js";

export const parseDiagnostics = defineDiagnostics({
  "input-not-text": {
    severity: "error",
    summary: "The input is a binary file.",
    message: () => "This is a binary file, not a config: it holds NUL bytes or control characters.",
    advice: "Check that it is the right file, and save it as UTF-8.",
  },
  "input-is-nginx": {
    severity: "error",
    summary: "The input is NGINX's config, not Apache's.",
    message: () => "This is NGINX's syntax, not Apache's.",
    advice: "Give the .htaccess or Apache config as the input, or remove the NGINX lines from it.",
  },
  "limit-exceeded": {
    severity: "error",
    summary: "A file, line or argument is larger than any real config needs.",
    message: (what: string, limit: string) => `This ${what} is over the limit of ${limit}.`,
    advice: "Check that it is the right file, and split what is too large.",
  },
  "text-repaired": {
    severity: "note",
    summary: "An editor or a web page left something that Apache cannot read, and the repair is certain.",
    message: (what: string) => `Apache cannot read ${what}; the output is that of the clean text.`,
    advice: "Correct the file too, if Apache is still to read it.",
  },
  "text-reread": {
    severity: "warning",
    harm: "corner",
    summary: "A line seems damaged by a web page, and is read as it was evidently meant.",
    message: (what: string) =>
      `This line has ${what}, which Apache takes literally; the output has the plain characters instead.`,
    advice: "Retype them. If they are meant, put the argument in straight quotes.",
  },
  "encoding-assumed": {
    severity: "warning",
    harm: "corner",
    summary: "A directive is not UTF-8, and is read as Windows-1252.",
    message: () =>
      "This line is not UTF-8, so it is read as Windows-1252. Apache used its bytes as they are, whereas the output has UTF-8.",
    advice: "Save the file as UTF-8; in a pattern, write a byte that must stay as \\xNN.",
  },
  "directives-run-together": {
    severity: "error",
    summary: "Two directives stand in one line, which Apache refuses.",
    message: (first: string, second: string) => `Two directives, ${first} and ${second}, run into one line.`,
    advice: (_first: string, second: string) => `Start a new line before ${second}.`,
  },
  "directive-swallowed": {
    severity: "warning",
    harm: "opening",
    summary: "A directive stands among the arguments of another, where it has no effect.",
    message: (first: string, second: string) =>
      `${second} runs into the line of ${first}, so neither Apache nor the output obeys it.`,
    advice: (_first: string, second: string) => `Start a new line before ${second}.`,
  },
  "argument-split": {
    severity: "error",
    summary: "A stray space splits the pattern or the target of a `RewriteRule` or `RewriteCond`.",
    message: (name: string, word: string) =>
      `A space seems to split an argument of ${name}: "${word}" stands where the [flags] belong.`,
    advice: "Remove the stray space, or put the argument in quotes if the space is meant.",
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
