import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Gives a function that makes a folder from `{ path: content }`. The folders go when the test file ends. */
export function useTemporaryFolders() {
  const parent = mkdtempSync(join(tmpdir(), "a2n-test-"));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));

  return (files: Record<string, string | Buffer> = {}) => {
    const folder = mkdtempSync(join(parent, "site-"));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  };
}
