/** Only names that an argument would hardly be, each with the start of an argument of its own. */
const SECOND_DIRECTIVE = new RegExp(
  "(?:(Rewrite(?:Rule|Cond|Engine|Base))|(?<=\\s)(ErrorDocument|DirectoryIndex|RedirectMatch|Add(?:Type|Handler)|" +
    "Auth(?:Type|Name|UserFile)|Expires(?:Active|ByType|Default)|SetEnvIf|php_(?:value|flag)|(?:Allow|Deny)(?= from )|" +
    "Options(?= [+-])|Header(?= (?:always|set) )|Redirect(?= (?:30\\d|/))|Require(?= (?:all|valid-user))))\\s+\\S",
);

/** The name of a directive that stands among another's arguments, outside quotes and before any comment. */
export function findSecondDirective(rawArgs: string): string | undefined {
  if (!SECOND_DIRECTIVE.test(rawArgs)) return undefined;
  const unquoted = rawArgs.replace(/"[^"]*"?|'[^']*'?/g, '""').replace(/(^|\s)#.*/s, "");
  const match = SECOND_DIRECTIVE.exec(unquoted);
  return match?.[1] ?? match?.[2];
}
