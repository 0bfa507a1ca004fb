import { defineDiagnostics, type Span } from "../../diagnostics/diagnostic.js";

/** What each server answers when the line named `by` meets the error page too. */
const ERROR_PAGE_FATES = {
  refuses: (by: string, page: string, status: number) =>
    `Apache often shows one of your own messages, but the output shows the server's plain ${status} page, because ${by} refuses ${page} too.`,
  redirects: (by: string, page: string, status: number) =>
    `Apache answers ${status}, but the output answers with a redirect, because ${by} redirects ${page}.`,
  loops: (by: string, page: string, status: number) =>
    `Apache answers ${status}, but the output may answer 500, because ${by} can rewrite ${page} and then its own result, without end.`,
  closes: (by: string, page: string, status: number) =>
    `Apache answers ${status}, but the output may answer 401 or 403, because ${by} rewrites ${page} to a page that is protected.`,
};

const failedRequest = (status: number): string =>
  status === 404 ? "a missing page such as /no-such-page" : `a request that ends in a ${status}`;

const INDEX_QUIRKS = {
  end: (name: string) =>
    `Apache applies this rule to ${name}, ignores its [END], and shows what the other rules make of the result. The output shows this rule's own target.`,
  proxy: (name: string) =>
    `Apache asks the back end for its ${name}. The output asks it for the folder itself.`,
  query: (name: string) =>
    `Apache follows the Redirect for its ${name}, and adds this rule's query. The output's redirect keeps the visitor's query.`,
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
      "A request that this rule takes is sent by Apache to the folder's path on disk, such as /var/www/html/new, for want of a RewriteBase. The output sends it to the folder's URL, such as /new.",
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
      "Apache answers 400 to each request that this rule takes, because the ../ in its target climbs above /. The output drops the extra ../ and serves the target.",
    advice: "Write the target's URL path, starting with a slash.",
  },
  "capture-stays-encoded": {
    severity: "warning",
    harm: "corner",
    summary: "A capture from the query or from `THE_REQUEST` is neither escaped again nor decoded.",
    message: (redirects: boolean) =>
      redirects
        ? "For a URL with a%20b in the captured part, Apache redirects to one with a%2520b. The output redirects to one with a%20b."
        : `For a URL with a%20b in the captured part, Apache serves the file named "a b". The output may look for one named "a%20b", and answer 404.`,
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
    message: (name: string, next: string, folder: string | undefined) =>
      `For ${folder ?? `a folder that has both ${name} and ${next}`}, Apache passes over the ${name} that this line refuses, and shows ${next}. The output answers with the refusal.`,
    advice: "If such a folder has both pages, give it a DirectoryIndex line without the refused names.",
  },
  "listing-closed": {
    severity: "warning",
    harm: "corner",
    summary: "A refusal of an index name closes some listings, and the output closes more.",
    message: () =>
      "For a folder without an index page, Apache shows a listing unless this line would refuse such a page there. The output cannot tell those folders apart, and answers 403 for some that Apache lists.",
    advice: "Write DirectoryIndex disabled for the folders that are to be listed.",
  },
  "index-name-status": {
    severity: "warning",
    harm: "corner",
    summary: "A login or a status for an index name also answers for a folder that has no index page.",
    message: () =>
      "For a folder without an index page, Apache gives this line's answer, as it would for the page. The output answers 403.",
    advice:
      "If that matters, write a DirectoryIndex line for such folders without the names that this takes.",
  },
  "index-page-meets-rule": {
    severity: "warning",
    harm: "corner",
    summary: "A rule also acts while Apache looks for an index page, where it has another effect.",
    message: (quirk: keyof typeof INDEX_QUIRKS, name: string, folder: string | undefined) =>
      `For ${folder ?? `a folder whose ${name} this rule takes`}, ${INDEX_QUIRKS[quirk](name)}`,
    advice: "The output's answer is usually the one that was meant. Add [NS] to the rule to say so.",
  },
  "index-page-method": {
    severity: "warning",
    harm: "corner",
    summary: "A limit on an index page's methods also holds when its folder is asked for.",
    message: (name: string) =>
      `For a POST to a folder that has ${name}, Apache serves that page in spite of this limit. The output applies the limit, as to a POST to ${name} itself.`,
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
    message: (fallback: string, name?: string) =>
      name === undefined
        ? `For a missing page such as /no-such-page, a rule rewrites ${fallback} in turn. The output answers as if the visitor had asked for that rule's target; Apache may answer with an error.`
        : `For a folder without ${name}, Apache shows a rule's target if the rule takes that name. The output shows ${fallback}.`,
    advice: "Use either FallbackResource or rules for this folder's missing files, or add [NS] to the rules.",
  },
  "error-page-taken": {
    severity: "warning",
    harm: "corner",
    summary: "An error page's own URL is refused, redirected, or rewritten again and again.",
    message: (page: string, status: number, fate: keyof typeof ERROR_PAGE_FATES, { file, line }: Span) =>
      `For ${failedRequest(status)}, ${ERROR_PAGE_FATES[fate](`${file}:${line}`, page, status)}`,
    advice: (page: string) => `Make an exception for ${page} at that line.`,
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
