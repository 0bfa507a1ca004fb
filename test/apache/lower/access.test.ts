import { holds, lowered } from "./lowered.js";
import { statusUnder } from "./status-under.js";

const requirements = (source) => lowered(source).settings.requirement.value.of;
const hostAccess = (source) => lowered(source).settings.hostAccess.value;

test.each([
  ["10", "10.0.0.0/8"],
  ["10.1.", "10.1.0.0/16"],
  ["10.1.2.3", "10.1.2.3/32"],
  ["10.1.2.3/255.255.0.0", "10.1.0.0/16"],
  ["010.1.2.3/24", "10.1.2.0/24"],
  ["2001:DB8:0::a/64", "2001:db8::/64"],
  ["::1", "::1/128"],
])("the network %s is %s", (source, network) => {
  expect(requirements(`Require ip ${source}`)[0].grants.networks).toEqual([network]);
});

test.each(["300.1", "1.2.3.4/33", "1.2.3.4/255.0.255.0", "1.2.3.4.5", "::g", "a.org"])(
  "%s is no network",
  (source) => {
    expect(lowered(`Require ip ${source}`).codes).toEqual(["argument-invalid"]);
  },
);

test.each([
  ["Deny,Allow", [true, true, false, true]],
  ["Allow,Deny", [false, true, false, false]],
])("Order %s, for a client named by neither line, Allow, Deny and both", (order, answers) => {
  const { allows } = hostAccess(`Allow from env=a\nDeny from env=d\nOrder ${order}`);
  const [a, d] = [{ "a defined": "1" }, { "d defined": "1" }];
  expect([{}, a, d, { ...a, ...d }].map((request) => holds(allows, request))).toEqual(answers);
});

test("Order and Satisfy are per method, and GET includes HEAD", () => {
  const { allows, satisfiesAny } = hostAccess(
    "<LimitExcept GET>\nOrder Allow,Deny\nSatisfy Any\n</LimitExcept>",
  );
  const each = (condition) => ["GET", "HEAD", "POST"].map((method) => holds(condition, { method }));
  expect([each(allows), each(satisfiesAny)]).toEqual([
    [true, true, false],
    [false, false, true],
  ]);
});

test("requirements cover only the methods of their <Limit>", () => {
  const { methods } = lowered("<Limit POST>\nRequire valid-user\n</Limit>").settings.requirement.value;
  expect([holds(methods, { method: "POST" }), holds(methods, { method: "GET" })]).toEqual([true, false]);
});

test("a host name lets nobody in and keeps nobody out", () => {
  expect(holds(hostAccess("Order Allow,Deny\nAllow from a.org").allows)).toBe(false);
  expect(holds(hostAccess("Deny from a.org").allows)).toBe(true);
  expect(hostAccess("Order Allow,Deny\nAllow from localhost").allows.networks).toContain("127.0.0.0/8");
});

test("an untranslatable requirement grants nothing, and its negation refuses", () => {
  const [{ of }] = requirements(
    "<RequireAll>\nRequire host a.org\nRequire not host a.org\n<RequireNone>\nRequire ldap-user a\n</RequireNone>\n</RequireAll>",
  );
  expect([of[0], of[1], of[2].of[0]].map(({ grants }) => holds(grants))).toEqual([false, true, true]);
});

test.each([
  ["Deny from env=x", 403],
  ["<RequireAll>\nRequire all granted\nRequire not env X\n</RequireAll>", 403],
  ["Order allow,deny\nAllow from env=x", 403],
  ["Require env x", 403],
  ["SetEnvIf Request_URI a x\nRequire env x", 200],
])("before %j, an untranslatable SetEnvIf gives %i", (use, status) => {
  expect(statusUnder(`SetEnvIf ^X-.* a x\n${use}`)).toBe(status);
});

test("groups are read from their file", () => {
  const { settings } = lowered("AuthGroupFile /g", { "/g": '# x: y\nstaff: a "b c"\r\nstaff: d\n' });
  expect([...settings.authGroups.value]).toEqual([["staff", ["a", "b c", "d"]]]);
});

test.each(["AuthType Digest", "AuthBasicProvider ldap\nAuthType Basic"])(
  "%j is a login that closes",
  (source) => {
    expect(lowered(source).settings.authType.value).toBe("untranslatable");
  },
);

test("an untranslated guard closes its scope", () => {
  const { settings, codes } = lowered("SSLRequire true");
  expect([codes, holds(settings.refusals[0].value)]).toEqual([["guard-untranslated"], true]);
});
