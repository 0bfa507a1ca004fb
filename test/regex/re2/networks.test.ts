import fc from "fast-check";
import ipaddr from "ipaddr.js";
import { isInNetwork } from "../../../src/flow/fold.js";
import { networksAsPattern } from "../../../src/flow/reduce/tests/networks.js";
import { SEEDED, matches, printed } from "../arbitraries.js";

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

test("it agrees with arithmetic on IPv6, however an address is spelt", () => {
  const group = fc.oneof(fc.constant(0), fc.nat(0x1f), fc.nat(0xffff));
  const groups = fc.array(group, { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(groups, fc.nat(128), (start, length) => {
      const networks = [`${new ipaddr.IPv6(start).toString()}/${length}`];
      const pattern = networksAsPattern(networks);
      const spellings = [length - 1, length, length + 1, 127]
        .filter((bit) => bit >= 0 && bit < 128)
        .map((bit) => new ipaddr.IPv6(start.with(bit >> 4, start[bit >> 4] ^ (0x8000 >> (bit % 16)))))
        .flatMap((one) => [
          one.toString(),
          one.toNormalizedString(),
          one.toFixedLengthString().toUpperCase(),
        ]);
      expect(spellings.filter((one) => matches(pattern, one) !== isInNetwork(one, networks))).toEqual([]);
    }),
    { ...SEEDED, numRuns: 100 },
  );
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
