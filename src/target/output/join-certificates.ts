const forShell = (filePath: string): string =>
  /^[\w/.@+-]+$/.test(filePath) ? filePath : `'${filePath.replaceAll("'", "'\\''")}'`;

/** A shell command that puts a certificate and its chain in one file. */
export function joinCertificatesCommand(certificate: string, chain: string): string {
  const joined = `${certificate.replace(/\.\w+$/, "")}-fullchain.pem`;
  return `cat ${forShell(certificate)} ${forShell(chain)} > ${forShell(joined)}`;
}
