import { defineDiagnostics } from "../diagnostics/diagnostic.js";

export const loadDiagnostics = defineDiagnostics({
  "input-unreadable": {
    severity: "error",
    summary: "The input, or a `.htaccess` file in it, cannot be read.",
    message: (reason: string) => `This cannot be read: ${reason}.`,
    advice: "Check the path and its permissions.",
  },
  "folder-unreadable": {
    severity: "warning",
    summary: "A folder of the site cannot be searched for `.htaccess` files.",
    message: (reason: string) =>
      `This folder cannot be searched (${reason}), so any .htaccess in it is left out.`,
    advice: "Run the conversion as a user who may read it.",
  },
  "folder-loops": {
    severity: "warning",
    summary: "A symbolic link leads round in a loop, so `.htaccess` files govern endlessly many URLs.",
    message: () =>
      "This link leads back to a folder that was already searched. Requests through it will miss the .htaccess files there.",
    advice: "Remove the link, or deny its URL by hand.",
  },
  "access-files-missing": {
    severity: "warning",
    summary: "The input folder holds no `.htaccess` file.",
    message: () =>
      "There is no .htaccess in this folder or below it, so the output has only Apache's defaults.",
    advice: "Check that it is the site's document root, and that hidden files were copied with it.",
  },
  "access-files-below": {
    severity: "warning",
    summary: "One `.htaccess` was given, and there are more in the folders below it.",
    message: (names: readonly string[], hasMore: boolean) =>
      `The .htaccess files below this one are left out, and such files usually protect their folders: ${names.join(", ")}${hasMore ? " and more" : ""}.`,
    advice: "Give the folder as the input, to convert them all together.",
  },
  "encoding-invalid": {
    severity: "warning",
    summary: "A directive holds bytes that are not UTF-8.",
    message: () => "This line holds bytes that are not UTF-8, so its text will differ in the output.",
    advice: "Save the file as UTF-8; in a pattern, write such a byte as \\xNN.",
  },
  "condition-invalid": {
    severity: "error",
    summary: "The test of an `<IfModule>`, `<IfVersion>` or similar section cannot be read.",
    message: (example: string) => `This section's test is missing, or is not of the form ${example}.`,
    advice: "Correct the test, or remove the section.",
  },
  "condition-unclosed": {
    severity: "error",
    summary: "An `<IfModule>` or similar section is left open and its test fails, which Apache refuses.",
    message: (name: string) =>
      `<${name}> is never closed and its test fails, so the rest of the file would be lost.`,
    advice: (name: string) => `Add </${name}> where the section ends.`,
  },
  "module-assumed-absent": {
    severity: "note",
    summary: "An `<IfModule>` section was skipped, for a module that many hosts have.",
    message: (module: string) =>
      `This section is left out, since the Apache host is assumed not to have ${module}.`,
    advice: (module: string) => `If it has, pass --module ${module}.`,
  },
  "file-test-fixed": {
    severity: "warning",
    summary: "An `<IfFile>` section is decided once, whereas Apache tests it again for each request.",
    message: (path: string, exists: boolean) =>
      `<IfFile> is decided now, taking ${path} to be ${exists ? "present" : "absent"}. Apache tests it for each request.`,
    advice: "Convert again when that changes, or test the file with RewriteCond and -f.",
  },
  "define-missing": {
    severity: "warning",
    summary: "A `${NAME}` has no value, so it stays in the text as written.",
    message: (name: string) =>
      `\${${name}} is not defined, so it stays as written. Apache may have a value for it.`,
    advice: (name: string) => `Pass --define ${name}=VALUE.`,
  },
});
