import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const files = {
  ".htaccess": `Redirect /old /new
RewriteEngine On
RewriteRule ^rule$ /new [R,L]
RewriteRule ^name$ http://example.org/%{SERVER_NAME}/%{SERVER_PORT} [R,L]`,
  "box/index.php": `<?php echo "$_SERVER[SERVER_NAME] $_SERVER[SERVER_PORT] $_SERVER[HTTP_HOST]";`,
};

for (const to of ["nginx", "caddy"] as const)
  describeWithServers(`UseCanonicalName on ${to}`, ["apache2", "libapache2-mod-php", "php-fpm", to], () => {
    test.each(["www.example.com", "www.example.com:8080"])("the site calls itself %s", (name) =>
      Sandbox.run(async (sandbox) => {
        const config = `ServerName ${name}\nUseCanonicalName On\n`;
        const { apache, target, warnings } = await beforeAndAfter(sandbox, to, { config, files });
        const answer = async (server, path) => {
          const { status, headers, text } = await server.ask(path, { headers: { Host: "alias.example:81" } });
          return [path, status, headers.location ?? text];
        };
        expect(warnings).toEqual([]);
        expect(await answer(apache, "/box")).toEqual(["/box", 301, `http://${name}/box/`]);
        for (const path of ["/box", "/box/", "/old/a?b", "/rule", "/name"])
          expect(await answer(target, path)).toEqual(await answer(apache, path));
      }),
    );
  });
