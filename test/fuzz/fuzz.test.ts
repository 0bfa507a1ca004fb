import { describeWithServers } from "../servers/installed.js";
import { compareCase, opens } from "./compare-case.js";
import { randomCase } from "./random-case.js";
import { loadServer, randomServer } from "./random-server.js";
import { shrink } from "./shrink.js";

// Each of these once showed a difference.
const SEEDS = [27, 1112, 2290, 9097, 9192];

test("a seed always gives the same case", () => {
  expect(randomCase(7)).toEqual(randomCase(7));
  expect(randomCase(7).texts).not.toEqual(randomCase(8).texts);
});

for (const to of ["nginx", "caddy"] as const) {
  describeWithServers(`random sites on ${to}`, ["apache2", to], () => {
    test.each(SEEDS)(
      "seed %i gets Apache's answers",
      async (seed) => {
        const { asked, differences } = await compareCase(randomCase(seed), to);
        expect(differences).toEqual([]);
        expect(asked).toBeGreaterThan(20);
      },
      60_000,
    );

    test.each(SEEDS.slice(0, 3))("the plain output for seed %i opens nothing", async (seed) => {
      const { asked, differences } = await compareCase({ ...randomCase(seed), isPlain: true }, to);
      expect(differences.filter(opens)).toEqual([]);
      expect(asked).toBeGreaterThan(20);
    });

    test.each([1, 2, 3, 4, 5, 6])(
      "the output for the server of seed %i loads",
      async (seed) => {
        await expect(loadServer(randomServer(seed), to)).resolves.toContain("Converted from");
      },
      60_000,
    );
  });
}

describeWithServers("a site that differs", ["apache2", "nginx"], () => {
  test("is found, and shrunk to the line that matters", async () => {
    // A known limit: a folder named like a script counts as one.
    const rule = "RewriteEngine On\nRewriteRule ^page$ folder.php/a.txt [L]\n";
    const site = {
      texts: { ".htaccess": `${rule}Redirect /old /new\n` },
      files: ["folder.php/a.txt"],
      requests: ["GET http://example.com/page", "GET http://example.com/old"],
    };
    const { differences } = await compareCase(site, "nginx");
    expect(differences.map(({ request }) => request)).toEqual(["GET http://example.com/page"]);
    expect((await shrink(site, "nginx", differences[0])).texts).toEqual({ ".htaccess": rule });
  }, 60_000);
});
