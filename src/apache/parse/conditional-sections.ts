/** The sections that Apache decides while it reads the file, before any request. */
const CONDITIONAL_SECTIONS = [
  "ifmodule",
  "ifdefine",
  "ifversion",
  "iffile",
  "ifdirective",
  "ifsection",
] as const;

export type ConditionalSection = (typeof CONDITIONAL_SECTIONS)[number];

export function conditionalSectionOf(name: string): ConditionalSection | undefined {
  const lowerCase = name.toLowerCase();
  return CONDITIONAL_SECTIONS.find((section) => section === lowerCase);
}
