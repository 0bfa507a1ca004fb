import { conditionKey, holds, lowered, textKey, valueOf } from "./lowered.js";
import { statusUnder } from "./status-under.js";

const rules = (source) => lowered(source).settings.rewrite.rules;
const condition = (line) => rules(`RewriteCond ${line}\nRewriteRule ^ -`)[0].conditions[0];

test.each([
  ["/a/$1%2", '"/a/"+$rule.1+$condition.2'],
  [String.raw`\$1\%1\ x`, '"$1%1 x"'],
  ['"two words"', '"two words"'],
  ["%{request_uri}?%{HTTP:X-A}", 'path+"?"+requestHeader:"x-a"'],
  ["%{ENV:Base}%{ENV:REDIRECT_STATUS}", 'variable:"Base"+redirectStatus'],
  ["%{LA-U:REMOTE_USER}", "user"],
  ["a%{b${c}$", '"a%{b${c}$"'],
  ["$1%{QUERY_STRING} [B]", "escape($rule.1)+query"],
])("the substitution %s", (source, key) => {
  expect(textKey(rules(`RewriteRule (.*) ${source}`)[0].substitution)).toBe(key);
});

test.each([
  ["[R=Permanent,last]", { status: 301, last: true }],
  ['"[r, qsa ,NE]" ignored words', { status: 302, queryAppend: true, noEscape: true }],
  ["[Gone,S=2,chain,DPI]", { status: 410, skip: 2, chain: true, discardPathInfo: true }],
  ["[T=Text/CSS,UnsafeAllow3F]", { type: "text/css" }],
  ["[T=application/x-httpd-php]", { handler: { kind: "php" } }],
  [
    "[E=!a,env=b]",
    {
      environment: [
        { name: "a", value: null },
        { name: "b", value: [] },
      ],
    },
  ],
])("the flags %s", (source, flags) => {
  expect(rules(`RewriteRule ^ - ${source}`)[0].flags).toEqual(flags);
});

test("a status outside the redirects drops the substitution", () => {
  expect(rules("RewriteRule ^ /x [R=404]")[0].substitution).toBeUndefined();
});

test.each([
  ["a:b:.x.org", "a=b; path=/; domain=.x.org"],
  [
    ";a;b:c;x.org;2;/p;secure;1;Lax",
    "a=b:c; path=/p; domain=x.org; Max-Age=120; secure; HttpOnly; SameSite=Lax",
  ],
])("the cookie %s", (source, cookie) => {
  expect(valueOf(rules(`RewriteRule ^ - [CO=${source}]`)[0].flags.cookies[0], {})).toBe(cookie);
});

test.each([
  ['=""', "", "x"],
  ["!=a", "A", "a"],
  ["=a [NC]", "A", "b"],
  ["<aa", "z", "ab"],
  ["<aa [NC]", "A", "z"],
  [">=b", "b", "a"],
  ["-eq7", "007", "8"],
  ["-ne7", "8", "07"],
  ["-le10", "9", "11"],
  ["=", "a=b", ""],
  ["-lt", "a-lt", "0"],
])("the comparison %s holds for %j and not for %j", (source, yes, no) => {
  const { test } = condition(`%{QUERY_STRING} ${source}`);
  expect([holds(test, { query: yes }), holds(test, { query: no })]).toEqual([true, false]);
});

test("a file test says where it was written", () => {
  const { test } = condition("%{REQUEST_FILENAME} !-s");
  expect(conditionKey(test)).toBe("!non-empty-file?diskFile");
  expect(test.test.span).toMatchObject({ line: 1, column: 33, length: 3 });
});

test("only a regex that is not negated keeps its captures", () => {
  expect(condition("%{HTTP_HOST} (a)").test.binds).toBe("condition");
  expect(condition("%{HTTP_HOST} !(a)").test.test.binds).toBeUndefined();
  expect(condition('expr "%{HTTP_HOST} =~ /(a)/"').test.binds).toBe("condition");
});

test("conditions vary with the headers that they read, except Host and under [NV]", () => {
  expect(condition("%{HTTP_HOST}%{HTTP_COOKIE}%{HTTP:X-A} a").varies).toEqual(["Cookie", "X-A"]);
  expect(condition("%{HTTP_COOKIE} a [NV,OR]")).toMatchObject({ varies: [], orNext: true });
});

test("a rule takes the comments of its conditions", () => {
  const [rule] = rules("#a\nRewriteCond a b\n#b\nRewriteRule ^ -");
  expect(rule.origin.comments).toEqual(["a", "b"]);
});

describe.each(["${map:$1} x", "%{SERVER_SOFTWARE} !x", "%{REQUEST_URI} -U"])(
  "with the condition %s",
  (line) => {
    test.each([
      ["a refusal applies", "^a - [G]", 410],
      ["so does one that is chained to the rule", "^ - [C]\nRewriteRule ^a - [F]", 403],
      ["a redirect closes what it may take", "^a /b [R,L]", 403],
      ["and nothing else", "^b /c [R,L]", 200],
      ["a redirect to the same path closes nothing", "^ https://example.org%{REQUEST_URI} [R,L]", 200],
    ])("%s", (_, rule, status) => {
      expect(statusUnder(`RewriteEngine On\nRewriteCond ${line}\nRewriteRule ${rule}`)).toBe(status);
    });
  },
);

test.each([
  ["^a", 403],
  ["^b", 200],
])("a refusal goes by a variable that %s sets to an untranslatable value", (pattern, status) => {
  const rules = `RewriteRule ${pattern} - [E=X:%{SERVER_SOFTWARE}]\nRewriteCond %{ENV:X} Apache\nRewriteRule ^ - [F]`;
  expect(statusUnder(`RewriteEngine On\n${rules}`)).toBe(status);
});

test("a lone quoted argument is followed by an empty one", () => {
  expect(statusUnder('RewriteEngine On\nRewriteCond "is it so"\nRewriteRule ^a - [G]')).toBe(410);
  expect(lowered("RewriteCond unquoted\nRewriteRule ^ -").codes).toEqual(["argument-count"]);
});

test.each([
  ['(.*) /a?b=$1 "[B= ?]"', []],
  ["(.*) /a?b=$1 [B=&]", ["escape-approximate"]],
  ['([a-z?]*) /a?b=$1 "[B= ?]"', []],
  ["(.*) /a?b=$1 [B,BNE=/]", []],
])("partial escaping in %s warns only where it matters", (line, codes) => {
  expect(lowered(`RewriteRule ${line}`).codes).toEqual(codes);
});
