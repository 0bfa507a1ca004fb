import { serveSite } from "../serve-site.js";

const KINDS = `article author brand category course event gallery guide job offer
  place podcast product recipe review story tag topic tour video`.split(/\s+/);
const each = (line: (kind: string) => string) => KINDS.map(line).join("\n");

export default serveSite("many-rules", "A static file on a site with 60 rules of the usual kinds", {
  files: {
    ".htaccess": String.raw`
      Header always set X-Frame-Options SAMEORIGIN
      <FilesMatch "\.(bak|sql|log)$">
        Require all denied
      </FilesMatch>
      ${each((kind) => `RedirectMatch 301 ^/old-${kind}s$ /${kind}s`)}
      RewriteEngine On
      RewriteCond %{HTTP_HOST} ^www\.
      RewriteRule ^ http://example.com%{REQUEST_URI} [R=301,L]
      RewriteCond %{HTTP_USER_AGENT} HTTrack [NC,OR]
      RewriteCond %{HTTP_USER_AGENT} ^Wget [NC]
      RewriteRule ^ - [F]
      ${each((kind) => `RewriteRule ^${kind}/([0-9]+)$ index.php?${kind}=$1 [L,QSA]`)}
      ${each((kind) => `RewriteRule ^${kind}s/page/([0-9]+)$ index.php?list=${kind}&page=$1 [L,QSA]`)}
      RewriteCond %{REQUEST_FILENAME} !-f
      RewriteCond %{REQUEST_FILENAME} !-d
      RewriteRule . /index.php [L]`,
    "index.php": "<?php echo 'page ', $_SERVER['REQUEST_URI'], ' ', $_SERVER['QUERY_STRING'];",
    "theme/style.css": "p { margin: 0 }\n".repeat(64),
    "dump.sql": "private",
  },
  nginx: {
    server: String.raw`
      add_header X-Frame-Options SAMEORIGIN always;
      if ($host ~ ^www\.) { return 301 http://example.com$request_uri; }
      if ($http_user_agent ~* HTTrack|^Wget) { return 403; }
      ${each((kind) => `rewrite ^/old-${kind}s$ /${kind}s permanent;`)}
      ${each((kind) => `rewrite ^/${kind}/([0-9]+)$ /index.php?${kind}=$1 last;`)}
      ${each((kind) => `rewrite ^/${kind}s/page/([0-9]+)$ /index.php?list=${kind}&page=$1 last;`)}
      location ~ \.(bak|sql|log)$ { deny all; }
      location / { try_files $uri $uri/ /index.php$is_args$args; }`,
  },
  caddy: String.raw`
    header X-Frame-Options SAMEORIGIN
    @closed path_regexp \.(bak|sql|log)$
    error @closed 403
    @www header_regexp Host ^www\.
    redir @www http://example.com{uri} 301
    @scraper header_regexp User-Agent (?i)HTTrack|^Wget
    error @scraper 403
    ${each((kind) => `redir /old-${kind}s /${kind}s 301`)}
    ${each(
      (kind) => `
      @${kind} path_regexp ${kind} ^/${kind}/([0-9]+)$
      rewrite @${kind} /index.php?${kind}={re.${kind}.1}&{query}
      @${kind}s path_regexp ${kind}s ^/${kind}s/page/([0-9]+)$
      rewrite @${kind}s /index.php?list=${kind}&page={re.${kind}s.1}&{query}`,
    )}`,
  timed: { target: "/theme/style.css", status: 200 },
  checked: [
    { target: "/video/7?from=list", status: 200 },
    { target: "/tags/page/2", status: 200 },
    { target: "/old-tours", status: 301 },
    { target: "/dump.sql", status: 403 },
    { target: "/theme/style.css", userAgent: "Wget/1.21", status: 403 },
  ],
});
