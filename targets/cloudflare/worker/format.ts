/** Prettier is slow to load, so only a Worker pays for it. The standalone build also runs in a browser. */
export async function formatWorker(source: string): Promise<string> {
  const [prettier, acorn, estree] = await Promise.all([
    import("prettier/standalone"),
    import("prettier/plugins/acorn"),
    import("prettier/plugins/estree"),
  ]);
  return prettier.format(source, { parser: "acorn", plugins: [acorn, estree] });
}
