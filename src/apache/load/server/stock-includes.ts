import type { Span } from "../../../diagnostics/diagnostic.js";
import { parse } from "../../parse/parse.js";
import type { Directive } from "../../parse/syntax-tree.js";

interface StockInclude {
  readonly path: RegExp;
  /** Reads on from "the stock file, which". */
  readonly effect: string;
  /** Takes what `path` captured. */
  readonly config: (version: string) => string;
}

const FORWARD_SECRET_CIPHERS = [
  ...["AES128-GCM-SHA256", "AES256-GCM-SHA384", "CHACHA20-POLY1305"].flatMap((cipher) => [
    `ECDHE-ECDSA-${cipher}`,
    `ECDHE-RSA-${cipher}`,
  ]),
  "DHE-RSA-AES128-GCM-SHA256",
  "DHE-RSA-AES256-GCM-SHA384",
].join(":");

const phpThrough = (socket: string, names: string): string =>
  `<FilesMatch "${names}">\nSetHandler "proxy:unix:${socket}|fcgi://localhost"\n</FilesMatch>\n`;

const refusing = (names: string): string => `<FilesMatch "${names}">\nRequire all denied\n</FilesMatch>\n`;

const STOCK_INCLUDES: readonly StockInclude[] = [
  {
    path: /\/options-ssl-apache\.conf$/,
    effect: "turns on TLS 1.2 and later with Certbot's ciphers",
    config: () =>
      `SSLEngine on\nSSLProtocol -all +TLSv1.2 +TLSv1.3\nSSLCipherSuite ${FORWARD_SECRET_CIPHERS}\nSSLHonorCipherOrder off\nSSLSessionTickets off\n`,
  },
  {
    path: /\/conf-(?:available|enabled)\/serve-cgi-bin\.conf$/,
    effect: "runs the programs in /usr/lib/cgi-bin at /cgi-bin/ if Apache has a CGI module",
    config: () =>
      ["cgi", "cgid"]
        .map(
          (module) =>
            `<IfModule mod_${module}.c>\nScriptAlias /cgi-bin/ /usr/lib/cgi-bin/\n<Directory /usr/lib/cgi-bin>\nAllowOverride None\nOptions +ExecCGI -MultiViews +SymLinksIfOwnerMatch\nRequire all granted\n</Directory>\n</IfModule>\n`,
        )
        .join(""),
  },
  {
    path: /\/conf-(?:available|enabled)\/php(\d+\.\d+)-fpm\.conf$/,
    effect: "sends PHP files to that version's PHP-FPM",
    config: (version) =>
      phpThrough(`/run/php/php${version}-fpm.sock`, ".+\\.ph(?:ar|p|tml)$") +
      refusing(".+\\.phps$|^\\.ph(?:ar|p|ps|tml)$"),
  },
  {
    path: /^\/etc\/httpd\/conf\.d\/php\.conf$/,
    effect: "sends PHP files to PHP-FPM, adds index.php and hides .user.ini",
    config: () =>
      `${phpThrough("/run/php-fpm/www.sock", "\\.(?:php|phar)$")}${refusing("^\\.user\\.ini$")}DirectoryIndex index.html index.php\n`,
  },
  {
    path: /\/conf-(?:available|enabled)\/javascript-common\.conf$/,
    effect: "serves /usr/share/javascript at /javascript",
    config: () =>
      "Alias /javascript /usr/share/javascript/\n<Directory /usr/share/javascript/>\nOptions FollowSymLinks MultiViews\nRequire all granted\n</Directory>\n",
  },
  {
    path: /\/conf-(?:available|enabled)\/(?:charset|localized-error-pages)\.conf$/,
    effect: "holds only comments",
    config: () => "",
  },
];

const placedAt = (directives: readonly Directive[], span: Span): Directive[] =>
  directives.map((directive) => ({
    ...directive,
    span,
    args: directive.args.map(({ value }) => ({ value, span })),
    rawArgs: { ...directive.rawArgs, span },
    ...(directive.children && { children: placedAt(directive.children, span), lastLine: span.line }),
  }));

/** What a package's file of this path does. Its lines stand at the `Include`, as the user has no such file to look in. */
export function stockInclude(
  path: string,
  at: Span,
): { effect: string; directives: Directive[] } | undefined {
  const stock = STOCK_INCLUDES.find((one) => one.path.test(path));
  if (!stock) return undefined;
  const text = stock.config(stock.path.exec(path)?.[1] ?? "");
  return { effect: stock.effect, directives: placedAt(parse(text, at.file).directives, at) };
}
