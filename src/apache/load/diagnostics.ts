import { defineDiagnostics } from "../../diagnostics/diagnostic.js";

export const loadDiagnostics = defineDiagnostics({
  "input-unreadable": {
    severity: "error",
    summary: "The input cannot be read.",
    message: (reason: string) => `This cannot be read: ${reason}.`,
    advice: "Check the path and its permissions.",
  },
  "access-file-unreadable": {
    severity: "warning",
    harm: "outage",
    summary: "A `.htaccess` file cannot be read, so its folder is closed.",
    message: (reason: string) =>
      `This file cannot be read (${reason}), so the output refuses every request to its folder.`,
    advice: "Run the conversion as a user who may read it, or remove it.",
  },
  "access-file-broken": {
    severity: "warning",
    harm: "outage",
    summary: "A `.htaccess` file below the top of a site has an error, so its folder is closed.",
    message: (...[error]: [string, string]) =>
      `${error}${/[.?]$/.test(error) ? "" : "."} The output refuses every request to this folder, as Apache does with a 500 for a broken file.`,
    advice: (_error: string, remedy: string) => remedy,
  },
  "access-file-misnamed": {
    severity: "warning",
    summary: "The input folder has no `.htaccess`, so its `htaccess.txt` is converted.",
    message: () =>
      "There is no .htaccess here, so this file is converted in its place. Apache ignores it under this name.",
    advice: "Rename it to .htaccess, if its rules are meant to apply.",
  },
  "folder-unreadable": {
    severity: "warning",
    harm: "opening",
    summary: "A folder of the site cannot be searched for `.htaccess` files.",
    message: (reason: string) =>
      `This folder cannot be searched (${reason}), so any .htaccess in it is left out.`,
    advice: "Run the conversion as a user who may read it.",
  },
  "folder-loops": {
    severity: "warning",
    harm: "opening",
    summary: "A symbolic link leads round in a loop, so `.htaccess` files govern endlessly many URLs.",
    message: () =>
      "This link leads back to a folder that was already searched. Requests through it will miss the .htaccess files there.",
    advice: "Remove the link, or deny its URL by hand.",
  },
  "access-files-missing": {
    severity: "warning",
    harm: "outage",
    summary: "The input folder holds no `.htaccess` file.",
    message: () =>
      "There is no .htaccess in this folder or below it, so the output has only Apache's defaults.",
    advice: "Check that it is the site's document root, and that hidden files were copied with it.",
  },
  "access-files-below": {
    severity: "warning",
    harm: "opening",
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
    harm: "corner",
    summary: "An `<IfFile>` section is decided once, whereas Apache tests it again for each request.",
    message: (path: string, exists: boolean) =>
      `<IfFile> is decided now, taking ${path} to be ${exists ? "present" : "absent"}. Apache tests it for each request.`,
    advice: "Convert again when that changes, or test the file with RewriteCond and -f.",
  },
  "file-taken-as-absent": {
    severity: "note",
    summary: "The file that an `<IfFile>` section of a server's config tests for was not found.",
    message: (path: string) => `<IfFile> is decided now, taking ${path} to be absent.`,
    advice: "If the server has it, convert there, or pass --sysroot with a copy of its files.",
  },
  "server-files-missing": {
    severity: "error",
    summary: "A folder was given as a server's config, and holds none.",
    message: () =>
      "This folder has no apache2.conf, httpd.conf or conf/httpd.conf, and no other *.conf file.",
    advice: "Give the server's main file as the input.",
  },
  "include-unreadable": {
    severity: "error",
    summary:
      "An `Include` names a file that is missing or cannot be read, or a wildcard that matches nothing.",
    message: (path: string, reason: string) => `${path} cannot be included: ${reason}.`,
    advice:
      "Check the path and its permissions. For a copy of a server's files, pass --sysroot with the folder that stands for /. To go on without a file that is missing, pass --skip-missing.",
  },
  "include-assumed": {
    severity: "note",
    summary: "An `Include` names a well-known file that is not there, so its usual effect is assumed.",
    message: (path: string, effect: string) =>
      `${path} is not there. It is taken to be the stock file, which ${effect}.`,
    advice: "If the server's was edited, pass --sysroot with a copy of the server's files.",
  },
  "missing-skipped": {
    severity: "warning",
    harm: "opening",
    summary: "An include or a macro is missing, and `--skip-missing` goes on without it.",
    message: (what: string) =>
      `${what} is missing, so the output lacks whatever it does, including any limit on access.`,
    advice: "Get it from the server and convert again, or make sure that the site does not need it.",
  },
  "include-skipped": {
    severity: "note",
    summary: "An `IncludeOptional` names a file or folder that is not there.",
    message: (path: string) => `${path} is not there, so nothing is included from it.`,
    advice: "If the server has it, pass --sysroot with a copy of the server's files.",
  },
  "include-link-broken": {
    severity: "warning",
    harm: "outage",
    summary: "An `IncludeOptional` finds a symbolic link that leads nowhere.",
    message: (path: string) => `${path} is a link that leads nowhere, so its config is left out.`,
    advice: "Remove the link, or pass --sysroot with a copy of the server's files that has its target.",
  },
  "include-loops": {
    severity: "error",
    summary: "A file includes itself, directly or through others.",
    message: (chain: readonly string[]) => `The includes go round in a loop: ${chain.join(" includes ")}.`,
    advice: "Remove this Include, or narrow its wildcard.",
  },
  "expansion-runaway": {
    severity: "error",
    summary: "Includes, macros or variables nest too deeply or expand to too much text.",
    message: () => "The includes, macros and variables here expand beyond any likely config.",
    advice: "Look for ones that use each other many times over.",
  },
  "load-directive-invalid": {
    severity: "error",
    summary: "An `Include`, `Define`, `LoadModule`, `<Macro>` or similar directive has the wrong arguments.",
    message: (form: string) => `This is not of the form ${form}.`,
    advice: "Correct the line. Put quotes round an argument that holds spaces.",
  },
  "macro-undefined": {
    severity: "error",
    summary: "A macro is used or removed where it is not defined.",
    message: (name: string) => `The macro ${name} is not defined at this point.`,
    advice:
      "Define it above this line. If another file defines it, give the whole server as the input, or pass --skip-missing to go on without it.",
  },
  "macro-recursive": {
    severity: "error",
    summary: "A macro uses itself, directly or through others.",
    message: (name: string) => `The macro ${name} uses itself, so it would never end.`,
    advice: "Remove this Use.",
  },
  "config-error": {
    severity: "error",
    summary: "An `Error` directive is reached, so Apache would refuse to start.",
    message: (text: string) => `The config stops itself here: ${text}`,
    advice: "If the server never gets here, pass what it has with --define or --module.",
  },
  "config-warning": {
    severity: "note",
    summary: "A `Warning` directive is reached.",
    message: (text: string) => `The config gives a warning here: ${text}`,
    advice: "If the server never gets here, pass what it has with --define or --module.",
  },
  "site-folder-missing": {
    severity: "note",
    summary: "A folder where `.htaccess` files would act is not there.",
    message: (folder: string) => `${folder} is not there, so its .htaccess files, if any, were not seen.`,
    advice: "Convert on the server, or pass --sysroot with a copy of its files.",
  },
  "site-folder-unreadable": {
    severity: "warning",
    harm: "opening",
    summary: "A folder where `.htaccess` files would act cannot be read.",
    message: (folder: string, reason: string) =>
      `${folder} cannot be read (${reason}), so its .htaccess files, if any, were not seen.`,
    advice: "Convert as a user who may read it, or pass --sysroot with a copy of the server's files.",
  },
  "sysroot-missing": {
    severity: "error",
    summary: "The folder that should stand for `/` is not there.",
    message: (folder: string) => `${folder} is not a folder, so it cannot stand for /.`,
    advice: "Correct --sysroot.",
  },
  "define-missing": {
    severity: "warning",
    harm: "outage",
    summary: "A `${NAME}` has no value, so it stays in the text as written.",
    message: (name: string) =>
      `\${${name}} is not defined, so it stays as written. Apache may have a value for it.`,
    advice: (name: string) => `Pass --define ${name}=VALUE.`,
  },
});
