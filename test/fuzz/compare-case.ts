// Compares one site on real servers.
import { join } from "node:path";
import type { Difference } from "../../src/commands/verify/tally.js";
import { verify } from "../../src/commands/verify/verify.js";
import { Sandbox } from "../servers/sandbox.js";
import { SECRET_HASH } from "../servers/stage-site.js";
import { requestsWithinLimits, type Case, type Target } from "./random-case.js";

export interface Comparison {
  readonly asked: number;
  /** The worst comes first. */
  readonly differences: readonly Difference[];
  /** The codes of the conversion's warnings. */
  readonly warnings: readonly string[];
}

/** The target served something where Apache refused. */
export const opens = ({ apache, target }: Difference) =>
  (apache.status === 401 || apache.status === 403) && target.status === 200;

/** Rejects when the site cannot be converted, or a server does not load it. */
export const compareCase = (site: Case, to: Target): Promise<Comparison> =>
  Sandbox.run(async (sandbox) => {
    sandbox.write("etc/users", `alice:${SECRET_HASH}\n`);
    for (const [path, text] of Object.entries(site.texts)) sandbox.write(`var/www/html/${path}`, text);
    const { asked, differences, diagnostics } = await verify(join(sandbox.folder, "var/www/html"), {
      to,
      sysroot: sandbox.folder,
      tlsCert: "/etc/ssl/site.pem",
      tlsKey: "/etc/ssl/site.key",
      requests: requestsWithinLimits(site),
      generates: false,
      extraFiles: site.files,
    });
    return {
      asked,
      differences: differences.toSorted((one, other) => Number(opens(other)) - Number(opens(one))),
      warnings: [
        ...new Set(diagnostics.filter(({ severity }) => severity === "warning").map(({ code }) => code)),
      ],
    };
  });
