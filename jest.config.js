export default {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": "<rootDir>/scripts/jest-transform.js" },
  // The source names its imports as they are after compiling.
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": ["$1.js", "$1.ts"] },
  // Many tests start servers or other programs; this only catches one that hangs.
  testTimeout: 60_000,
  // Jest would leave one core free, which on two is half the machine.
  maxWorkers: "100%",
};
