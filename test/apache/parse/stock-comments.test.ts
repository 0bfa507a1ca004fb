import { parse } from "../../../src/index.js";

const commentsOf = (...lines) => parse(lines.join("\n")).directives.at(-1).comments;

test("keeps what the user added to a stock comment", () => {
  expect(
    commentsOf(
      "# DocumentRoot: The directory out of which you will serve your",
      "#   documents. By default, all requests are taken from this directory, but",
      "# Moved to the big disk.",
      "DocumentRoot /srv/www",
    ),
  ).toEqual(["Moved to the big disk."]);
});

test("keeps a word or two that a stock file happens to have", () => {
  expect(commentsOf("# ServerTokens", "ServerTokens Prod")).toEqual(["ServerTokens"]);
});

test.each([
  "Alias /old /srv/old",
  "DocumentRoot /var/www/old",
  "CustomLog ${APACHE_LOG_DIR}/old.log combined",
  "Listen 8080",
  "LoadModule foo_module modules/mod_foo.so",
])("leaves out the disabled %s", (line) => {
  expect(commentsOf(`# ${line}`, "Options None")).toEqual([]);
});

test.each(["Alias for the old shop", "Listen on the office network only", "Include the shop's rules"])(
  "keeps the prose %s",
  (line) => expect(commentsOf(`# ${line}`, "Options None")).toEqual([line]),
);
