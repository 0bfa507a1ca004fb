/** The string that a regex spells out, when it has no special character but escaped ones. */
export function plainStringOf(source: string): string | undefined {
  const special = /[\^.$|()[\]*+?{}\\]/;
  return special.test(source.replace(/\\[^a-z0-9]/gi, "")) ? undefined : source.replace(/\\(.)/gs, "$1");
}
