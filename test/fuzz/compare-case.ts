// Compares one site on real servers.
import { join } from "node:path";
import { opens as givesOut } from "../../src/commands/verify/covering.js";
import { parseProbe } from "../../src/commands/verify/requests/probe.js";
import type { Difference } from "../../src/commands/verify/tally.js";
import { verify } from "../../src/commands/verify/verify.js";
import { Sandbox } from "../servers/sandbox.js";
import { SECRET_HASH } from "../servers/stage-site.js";
import { requestsWithinLimits, type Case, type Target } from "./random-case.js";

export interface Comparison {
  readonly asked: number;
  /** Those that no stated assumption covers. The worst comes first. */
  readonly differences: readonly Difference[];
  /** The codes of the conversion's warnings. */
  readonly warnings: readonly string[];
}

export const opens = ({ request, apache, target }: Difference) =>
  givesOut(parseProbe(request, request).target, apache, target);

/** Rejects when the site cannot be converted, or a server does not load it. */
export const compareCase = (site: Case, to: Target): Promise<Comparison> =>
  Sandbox.run(async (sandbox) => {
    sandbox.write("etc/users", `alice:${SECRET_HASH}\n`);
    for (const [path, text] of Object.entries(site.texts)) sandbox.write(`var/www/html/${path}`, text);
    const { asked, differences, diagnostics } = await verify(join(sandbox.folder, "var/www/html"), {
      to,
      exact: !site.isPlain,
      sysroot: sandbox.folder,
      tlsCert: "/etc/ssl/site.pem",
      tlsKey: "/etc/ssl/site.key",
      requests: requestsWithinLimits(site),
      generates: false,
      extraFiles: site.files,
    });
    return {
      asked,
      differences: differences
        .filter(({ assumptions }) => !assumptions)
        .toSorted((one, other) => Number(opens(other)) - Number(opens(one))),
      warnings: [
        ...new Set(diagnostics.filter(({ severity }) => severity === "warning").map(({ code }) => code)),
      ],
    };
  });
