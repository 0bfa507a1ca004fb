import { compareWithApache, expectNone } from "./compare.js";
import { readFixtures } from "./fixture.js";
import { describeWithServers } from "./installed.js";
import { mainConfig, startNginx } from "./nginx.js";
import { Sandbox } from "./sandbox.js";

describeWithServers(
  "NGINX answers as Apache does",
  ["apache2", "libapache2-mod-php", "nginx", "php-fpm"],
  () => {
    test.each(readFixtures().map((fixture) => [fixture.name, fixture] as const))(
      "%s",
      (_, fixture) =>
        Sandbox.run(async (sandbox) => {
          const start = (output: string, port: number) => startNginx(sandbox, mainConfig(output), port);
          expectNone((await compareWithApache(sandbox, fixture, "nginx", start)).differences);
        }),
      120_000,
    );
  },
);
