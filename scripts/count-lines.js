// What a reader has to get through in a config, however it is laid out.

/** NGINX's tokens: a comment, a quoted word, a sign that ends a line, or a bare word. */
const TOKEN = /#.*|"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|[;{}]|(?:\$\{\w+\}|\\.|[^\s;{])+/g;

const codeOf = (config) => config.replace(/^\s*#.*\n/gm, "");

/** With one directive a line, and each closing brace on its own. */
export function countLines(config, target) {
  if (target === "caddy") return config.split("\n").filter((line) => /^\s*[^\s#]/.test(line)).length;
  return (config.match(TOKEN) ?? []).filter((token) => /^[;{}]$/.test(token)).length;
}

export const countIfs = (nginx) => (codeOf(nginx).match(/(?:^|[;{}])\s*if\s*\(/gm) ?? []).length;

/** Whether an NGINX config has internal locations or walks the folders. */
export const hasPasses = (nginx) => /\binternal;|\$level_\d/.test(codeOf(nginx));

/** Whether a config has flags, a folder walk or a second pass. */
export const hasMachinery = (config, target) =>
  target === "caddy"
    ? /\bvars (?:@\S+ )?(?:next|applies|level_\d)\b|@again|level_\d/.test(codeOf(config))
    : hasPasses(config) || /\bset \$\w+ [01];|\$target\b/.test(codeOf(config));
