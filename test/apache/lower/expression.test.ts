import { conditionKey, holds, lowered, textKey } from "./lowered.js";

const conditionOf = (source) => lowered(`<If "${source}">\n</If>`).children[0].selector.condition;

test.each([
  ["%{QUERY_STRING} == 'a' || %{QUERY_STRING} == 'b' && false", "a", "b"],
  ["not (%{QUERY_STRING} in {'a', 'b'})", "c", "b"],
  ["! -z %{QUERY_STRING} and true", "a", ""],
  ["%{QUERY_STRING} =~ m#^a/b#i", "A/B", "b"],
  ["%{QUERY_STRING} !~ /a/", "b", "a"],
  ["%{QUERY_STRING} -gt 9", "10", "9"],
  ["%{QUERY_STRING} > '9'", "a", "10"],
  ["-T %{QUERY_STRING}", "yes", "OFF"],
  ["'<%{QUERY_STRING}' . '>' = '<a>'", "a", "b"],
  ["tolower(%{QUERY_STRING}) == 'a'", "A", "B"],
  ["%{QUERY_STRING} -fnmatch 'a*'", "ab", "a/b"],
  ["%{QUERY_STRING} -strcmatch 'a*'", "A/b", "b"],
])("%s holds for %j and not for %j", (source, yes, no) => {
  const condition = conditionOf(source);
  expect([holds(condition, { query: yes }), holds(condition, { query: no })]).toEqual([true, false]);
});

test.each([
  ["-R '10.1'", "clientAddress∈10.1.0.0/16"],
  ["-d '%{DOCUMENT_ROOT}/a'", 'folder?documentRoot+"/a"'],
  ["%{HTTP:X-A} == resp('X-B')", 'requestHeader:"x-a"=responseHeader:"x-b"'],
])("%s", (source, key) => {
  expect(conditionKey(conditionOf(source))).toBe(key);
});

test("a string expression keeps its quotes and lone signs", () => {
  const [{ value }] = lowered(`Header set A "expr=it's 5% $ %{toupper:%{REQUEST_URI}}"`).settings
    .responseHeaders;
  expect(textKey(value)).toBe(`"it's 5% $ "+upper(path)`);
});

test("each branch excludes those before it", () => {
  const { children } = lowered(
    `<If "%{QUERY_STRING} =~ /a/">\n</If>\n<ElseIf "%{QUERY_STRING} =~ /b/">\n</ElseIf>\n<Else>\n</Else>`,
  );
  const taken = (query) =>
    children.map(({ selector }) => Number(holds(selector.condition, { query }))).join("");
  expect(["ab", "b", "c"].map(taken)).toEqual(["100", "010", "001"]);
});

describe("a section whose test cannot be translated", () => {
  const section = (body, test = "md5('a') == 'b'") => lowered(`<If "${test}">\n${body}\n</If>`);
  const refuses = ({ children }, request = {}) =>
    children.some(
      ({ selector, settings }) =>
        holds(selector.condition, request) && settings.refusals.some(({ value }) => holds(value, request)),
    );

  test.each([
    "Require all denied",
    "Require valid-user",
    "Deny from all",
    "RewriteRule ^ - [F]",
    "SetHandler none",
    "<RequireAll>\nRequire all granted\n<RequireNone>\nRequire all granted\n</RequireNone>\n</RequireAll>",
  ])("refuses for %j", (body) => {
    expect(refuses(section(body))).toBe(true);
  });

  test("grants and sets nothing", () => {
    const result = section("Require all granted\nAllow from all\nOptions +Indexes\nHeader set A b");
    expect(result.children.map(({ settings }) => settings)).toEqual([{ refusals: [] }]);
    expect(result.codes).toEqual(["value-untranslatable"]);
  });

  test("still heeds the part of the test that can be", () => {
    const result = section("Require all denied", "%{QUERY_STRING} == 'a' && md5('a') == 'b'");
    expect([refuses(result, { query: "a" }), refuses(result, { query: "b" })]).toEqual([true, false]);
  });

  test("leaves its <Else> in doubt too", () => {
    expect(refuses(lowered(`<If "md5('a') == 'b'">\n</If>\n<Else>\nRequire all denied\n</Else>`))).toBe(true);
  });
});
