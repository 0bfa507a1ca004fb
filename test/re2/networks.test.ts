import fc from "fast-check";
import { isInNetwork } from "../../src/interpret/compare.js";
import { networksAsPattern } from "../../src/reduce/networks.js";
import { SEEDED, matches, printed } from "../pattern/arbitraries.js";

test("a network reads as its octets", () => {
  expect(printed(networksAsPattern(["172.16.0.0/12"]))).toBe("^172\\.(?:1[6-9]|2\\d|3[0-1])\\.\\d+\\.\\d+$");
});

test.each([
  [["::1/128", "10.0.0.0/8"], "::1", true],
  [["::1/128"], "::10", false],
  [["::/0"], "2001:db8::1", true],
  [["::/0"], "10.0.0.1", false],
  [["0.0.0.0/0"], "::1", false],
  [[], "10.0.0.1", false],
])("%j holds %s: %s", (networks, address, expected) => {
  expect(matches(networksAsPattern(networks), address)).toBe(expected);
});

test("other IPv6 networks have no pattern", () => {
  expect(networksAsPattern(["10.0.0.0/8", "2001:db8::/32"])).toBeUndefined();
});

test("it agrees with arithmetic on every value of an octet", () => {
  const octets = fc.array(fc.nat(255), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(octets, fc.nat(32), (start, length) => {
      const networks = [`${start.join(".")}/${length}`, "192.0.2.0/25"];
      const pattern = networksAsPattern(networks);
      const at = Math.min(3, length >> 3);
      const addresses = Array.from({ length: 256 }, (_, octet) => start.with(at, octet).join("."));
      expect(addresses.filter((one) => matches(pattern, one) !== isInNetwork(one, networks))).toEqual([]);
    }),
    { ...SEEDED, numRuns: 100 },
  );
});
