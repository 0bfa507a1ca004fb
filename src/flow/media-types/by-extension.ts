/** Turns a table of types, each with its space-separated extensions, into a map from extension to type. */
export function byExtension(table: Readonly<Record<string, string>>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(table).flatMap(([type, extensions]) =>
      extensions.split(" ").map((extension) => [extension, type] as const),
    ),
  );
}
