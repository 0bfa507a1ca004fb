import { startApache } from "../../test/servers/apache.js";
import { installed } from "../../test/servers/installed.js";
import type { Contender } from "../scenario.js";
import { versionOf } from "../version-of.js";

export default {
  name: "Apache, .htaccess",
  order: 9,
  missing: (["apache2", "libapache2-mod-php"] as const).filter((needed) => !installed[needed]),
  version: () => `Apache ${versionOf(installed.apache2)} (prefork, mod_php)`,
  start: async (sandbox, _, root) => (await startApache(sandbox, root)).port,
} satisfies Contender;
