import { startCaddy } from "./caddy.js";
import { compareWithApache, expectNone } from "./compare.js";
import { readFixtures } from "./fixture.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

interface Limit {
  readonly reason: string;
  /** The code of the warning that must tell the user. */
  readonly warning: string;
  /** Lines of the fixture's requests.txt. */
  readonly requests: readonly string[];
}

/** By fixture: the requests that Caddy cannot answer as Apache does. */
const LIMITS: Readonly<Record<string, Limit | undefined>> = {
  "file-tests": {
    reason: "Caddy cannot tell whether a file is executable.",
    warning: "caddy-test-unsupported",
    requests: ["/plain/one.html"],
  },
  "substitute-text": {
    reason: "Stock Caddy cannot change a response's body.",
    warning: "caddy-feature-unsupported",
    requests: ["/", "/page.html", "/any-case/notes.txt"],
  },
};

describeWithServers(
  "Caddy answers as Apache does",
  ["apache2", "libapache2-mod-php", "caddy", "php-fpm"],
  () => {
    test.each(readFixtures().map((fixture) => [fixture.name, fixture] as const))(
      "%s",
      (name, fixture) =>
        Sandbox.run(async (sandbox) => {
          const start = (output: string, port: number) => startCaddy(sandbox, output, port);
          const { differences, diagnostics } = await compareWithApache(sandbox, fixture, "caddy", start);
          const limit = LIMITS[name];
          expectNone(differences.filter(({ line }) => !limit?.requests.includes(line)));
          if (!limit) return;
          // A request that has come to agree must leave the list.
          expect(differences.map(({ line }) => line)).toEqual(limit.requests);
          expect(diagnostics).toContainEqual(
            expect.objectContaining({ severity: "warning", code: limit.warning }),
          );
        }),
      120_000,
    );
  },
);
