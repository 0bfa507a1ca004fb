import type { Directive } from "../../parse/syntax-tree.js";

const IDLE_WHEN_OFF = `CheckCaseOnly CheckSpelling CookieTracking DAV DirectoryIndexRedirect ProxyPassInterpolateEnv
  ProxyVia QualifyRedirectURL RemoteIPProxyProtocol SSLFIPS SSLOCSPEnable
  SSLStrictSNIVHostCheck StrictHostCheck UseCanonicalPhysicalPort`;

const IDLE_VALUES: ReadonlyMap<string, RegExp> = new Map([
  ...IDLE_WHEN_OFF.split(/\s+/).map((name) => [name.toLowerCase(), /^off$/i] as const),
  ["httpprotocoloptions", /^strict$/i],
  ["mergeslashes", /^on$/i],
  ["sslpassphrasedialog", /^builtin$|(?:ask-for-passphrase|httpd-ssl-pass-dialog)$/i],
  ["sslproxyverify", /^none$/i],
  ["typesconfig", /^(?:\/etc\/|(?:.*\/)?conf\/)?mime\.types$/],
]);

/** Whether an untranslated directive only asks for what happens without it. */
export const isIdle = ({ name, args }: Directive): boolean =>
  args.length === 1 && args.every(({ value }) => IDLE_VALUES.get(name.toLowerCase())?.test(value));
