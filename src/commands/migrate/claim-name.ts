const LONGEST_NAME = 80;

/** `*.example.com` gives `wildcard.example.com`. The name is added to those taken. */
export function claimName(wanted: string | undefined, taken: Set<string>): string {
  const stem =
    (wanted ?? "")
      .toLowerCase()
      .replaceAll("*", "wildcard")
      .replace(/[^a-z\d._-]+/g, "-")
      .replace(/^[._-]+|[.-]+$/g, "")
      .slice(0, LONGEST_NAME) || "default";
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`;
  taken.add(name);
  return name;
}
