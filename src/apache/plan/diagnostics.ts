import { defineDiagnostics, type Span } from "../../diagnostics/diagnostic.js";

const ERROR_PAGE_FATES = {
  refuses:
    "Apache often shows it, or another of your messages, all the same; the output shows the server's own page.",
  redirects: "Apache then keeps the first error; the output sends the redirect.",
  rewrites: "If that goes round or is refused, Apache keeps the first error; the output gives the second.",
};

const INDEX_QUIRKS = {
  end: "Apache then takes [END] for [L] and runs the rules again; the output does not.",
  proxy: "So Apache asks the back end for that name; the output asks it for the folder.",
  query: "A Redirect for that name then gets this rule's query; in the output it keeps the visitor's.",
};

export const planDiagnostics = defineDiagnostics({
  "login-incomplete": {
    severity: "warning",
    harm: "outage",
    summary: "A `Require` needs a login that is not fully set up, so the place is closed.",
    message: () =>
      "This needs a login, but AuthType Basic, AuthName or AuthUserFile is missing, so the output refuses everyone.",
    advice: "Add the missing directives, or convert the parent folder that has them.",
  },
  "script-source-withheld": {
    severity: "warning",
    summary: "Apache would send a PHP file as text; the output refuses it instead.",
    message: () =>
      "With this line Apache sends PHP files as text. The output answers 403 for them, so that no source leaks.",
    advice: "If these files are meant to be downloaded, give them another extension.",
  },
  "redirect-without-base": {
    severity: "warning",
    harm: "corner",
    summary: "A relative redirect without `RewriteBase`, for which Apache sends the path on disk.",
    message: () =>
      "Without RewriteBase, Apache puts the folder's path on disk into this redirect. The output uses the folder's URL instead.",
    advice: "That is nearly always what was meant. Add a RewriteBase line to say so.",
  },
  "redirect-not-last": {
    severity: "warning",
    harm: "corner",
    summary: "A redirect without `[L]` that a later rule can turn back into a rewrite.",
    message: (line: number) =>
      `This redirect has no [L], so the rule on line ${line} can rewrite it again. Apache may then send a redirect's status without a Location; the output does not.`,
    advice: "Add [L] to this rule, and convert again.",
  },
  "rewrite-next-limited": {
    severity: "warning",
    harm: "corner",
    summary: "An `[N]` loop can go round fewer times than in Apache.",
    message: () => "[N] becomes a new pass, and a request that needs more than 9 of them gets a 500.",
    advice: "Make the rule do more in each round, or move the loop into the application.",
  },
  "directory-not-granted": {
    severity: "warning",
    harm: "outage",
    summary: "Nothing in the input grants access to a served directory, so it stays closed.",
    message: (directory: string) =>
      `Nothing here grants access to ${directory}, and Apache's stock config refuses it, so the output does too.`,
    advice: "If your main config grants it, convert that file instead, or add the <Directory> section here.",
  },
  "rewrite-outside-root": {
    severity: "warning",
    summary: "A server's rule names a place on disk outside the document root.",
    message: () =>
      "Apache may take this target for a place on disk. The output looks for it inside the document root.",
    advice: "Give that folder a URL with Alias, and rewrite to the URL with [PT].",
  },
  "rewrite-above-root": {
    severity: "warning",
    harm: "corner",
    summary: "A rule's target climbs above the top of the site.",
    message: () =>
      "This target climbs above /, for which Apache answers 400. The output stops at / and serves it.",
    advice: "Write the target's URL path, starting with a slash.",
  },
  "capture-stays-encoded": {
    severity: "warning",
    harm: "corner",
    summary: "A capture from the query or from `THE_REQUEST` is neither escaped again nor decoded.",
    message: (redirects: boolean) =>
      redirects
        ? "Apache escapes this capture a second time, turning %20 into %2520. The output leaves it as it came."
        : "Apache decodes this capture in the new path, turning %20 into a space. The output may leave it as it came.",
    advice: (redirects: boolean) =>
      redirects
        ? "That is nearly always what was meant. Add [NE] to the rule to say so."
        : "If no such name needs escapes, leave % out of the pattern, as in ([\\w-]+).",
  },
  "rules-without-folder": {
    severity: "warning",
    harm: "outage",
    summary: "Rules for a directory that has no one place in the URL, so it is closed.",
    message: () =>
      "These rules are for a directory that is reached through a pattern, so they cannot be placed. The output refuses its requests.",
    advice: "Give the directory an Alias of its own, or move the rules into the virtual host.",
  },
  "listing-without-slash": {
    severity: "warning",
    harm: "corner",
    summary: "With `DirectorySlash Off`, a folder asked for without its slash is refused instead of listed.",
    message: () =>
      "Apache lists a folder that is asked for without its slash, even past an index page. The output answers 403.",
    advice: "Link to such folders with their slash.",
  },
  "index-page-refused": {
    severity: "warning",
    harm: "corner",
    summary: "A refusal that takes an index page but not its folder, in a way that the output cannot follow.",
    message: () =>
      "This can refuse a folder's index page. Apache then tries the next index name; the output stops at the refusal.",
    advice: "If such a folder has both pages, give it a DirectoryIndex line without the refused names.",
  },
  "listing-closed": {
    severity: "warning",
    harm: "corner",
    summary: "A refusal of an index name closes some listings, and the output closes more.",
    message: () =>
      "Apache lists no folder whose index page this would refuse. The output cannot tell those apart, so it lists fewer.",
    advice: "Write DirectoryIndex disabled for the folders that are to be listed.",
  },
  "index-name-status": {
    severity: "warning",
    harm: "corner",
    summary: "A login or a status for an index name also answers for a folder that has no index page.",
    message: () =>
      "Apache also gives this answer for a folder without an index page, as it looks for one there. The output answers 403.",
    advice:
      "If that matters, write a DirectoryIndex line for such folders without the names that this takes.",
  },
  "index-page-meets-rule": {
    severity: "warning",
    harm: "corner",
    summary: "A rule also acts while Apache looks for an index page, where it has another effect.",
    message: (quirk: keyof typeof INDEX_QUIRKS) =>
      `This rule also acts while Apache looks for a folder's index page. ${INDEX_QUIRKS[quirk]}`,
    advice: "The output's answer is usually the one that was meant. Add [NS] to the rule to say so.",
  },
  "index-page-method": {
    severity: "warning",
    harm: "corner",
    summary: "A limit on an index page's methods also holds when its folder is asked for.",
    message: () =>
      "Apache lets a POST to a folder reach its index page in spite of this limit. The output applies the limit there too.",
    advice: "If forms post to the folder's own URL, allow POST for that page.",
  },
  "request-header-before-rewrite": {
    severity: "warning",
    summary: "A `RequestHeader` line holds for a request only before a rule rewrites it.",
    message: ({ file, line }: Span) =>
      `Apache keeps this change when ${file}:${line} rewrites the request. The output makes it only if it also holds for the new URL.`,
    advice: "Make the line hold for the rewritten URL too. There a rule's variable is named REDIRECT_NAME.",
  },
  "fallback-meets-rule": {
    severity: "warning",
    harm: "corner",
    summary: "A rule can rewrite a `FallbackResource`, or an index page that would fall back to it.",
    message: () =>
      "A rule can rewrite a page while Apache looks for this fallback, so a folder or a missing file may get another page or status.",
    advice: "Use either FallbackResource or rules for this folder's missing files, or add [NS] to the rules.",
  },
  "error-page-taken": {
    severity: "warning",
    harm: "corner",
    summary: "An error page's own URL is refused, redirected, or rewritten again and again.",
    message: (page: string, fate: keyof typeof ERROR_PAGE_FATES, { file, line }: Span) =>
      `${file}:${line} ${fate} ${page} too. ${ERROR_PAGE_FATES[fate]}`,
    advice: (page: string) => `Make an exception for ${page} there.`,
  },
  "multiviews-extensions": {
    severity: "warning",
    summary: "MultiViews finds pages by a fixed list of extensions.",
    message: (extensions: readonly string[]) =>
      `MultiViews will find only pages that end in .${extensions.join(", .")}.`,
    advice:
      'Link to other files by their full names. If /page runs page.php on your host, add "AddType application/x-httpd-php .php" and convert again.',
  },
});
