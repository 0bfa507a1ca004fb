const lines = (count: number, write: (at: number) => string): string =>
  `${Array.from({ length: count }, (_, at) => write(at)).join("\n")}\n`;

const RULE_KINDS = [
  (at: number) => `RewriteRule ^old/page-${at}$ /new/${at} [R=301,L]`,
  (at: number) => `RewriteRule ^item-${at}/([0-9]+)$ item.php?k=${at}&id=$1 [L,QSA]`,
  (at: number) => `RewriteRule ^a${at}/(.*)$ /b${at}/$1 [R=301,L]`,
  (at: number) => `RewriteRule ^p${at}\\.html$ q${at}.php`,
];

export const FRONT_CONTROLLER = `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteRule . index.php [L]
`;

export const redirects = (count: number): string =>
  lines(count, (at) => `Redirect 301 /old/page-${at} /new/page-${at}`);

export const redirectRules = (count: number): string => `RewriteEngine On\n${lines(count, RULE_KINDS[0])}`;

export const mixedRules = (count: number): string =>
  `RewriteEngine On\n${lines(count, (at) => RULE_KINDS[at % RULE_KINDS.length](at))}`;

export const virtualHosts = (count: number): string =>
  lines(
    count,
    (at) => `<VirtualHost *:80>
ServerName s${at}.example.com
DocumentRoot /var/www/s${at}
Redirect 301 /old /new
<Directory /var/www/s${at}>
${FRONT_CONTROLLER}</Directory>
</VirtualHost>`,
  );

const FOLDER_KINDS = [
  "Require all denied\n",
  FRONT_CONTROLLER,
  "Options -Indexes\nHeader set X-Robots-Tag noindex\n",
];

/** Files by their paths. */
export const tree = (count: number): Record<string, string> =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`d${at}/.htaccess`, FOLDER_KINDS[at % FOLDER_KINDS.length]]),
  );
