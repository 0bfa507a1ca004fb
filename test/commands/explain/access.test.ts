import { explainText } from "../../../src/index.js";

test.each([
  ["Require ip 192.0.2.0/24", "192.0.2.4", { fits: true, passes: true }],
  ["Require ip 192.0.2.0/24", "198.51.100.1", { fits: false, passes: false }],
  ["Order Allow,Deny\nAllow from 192.0.2.", "198.51.100.1", { fits: false, passes: false }],
  ["Deny from 192.0.2.", "192.0.2.4", { fits: true, passes: false }],
  [
    "<RequireAll>\nRequire all granted\nRequire not ip 192.0.2.4\n</RequireAll>",
    "192.0.2.4",
    { fits: false, passes: false },
  ],
])("%j tells whether %s fits the line, and whether it gets through", (config, ip, { fits, passes }) => {
  const { status, steps } = explainText(config, "/a.html", { ip, exists: ["a.html"] }).explanation;
  expect(status).toBe(passes ? 200 : 403);
  expect(steps).toMatchObject([{ matched: passes, tests: [{ subject: ip, matched: fits }] }]);
  expect(steps[0].refuses).toBe(passes ? undefined : true);
});

test("a variable that is set fits Require env", () => {
  const config = "SetEnvIf Request_URI a A\nRequire env A";
  const { steps } = explainText(config, "/a.html", { exists: ["a.html"] }).explanation;
  expect(steps.at(-1)).toMatchObject({ matched: true, tests: [{ matched: true }] });
});
