import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function canRun(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** `CHROMIUM` names another browser's program. */
export const chromiumPath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(canRun);

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath });

/** Waits for the output to match the source. */
export const converted = (page) => page.waitForSelector("body[data-state=converted]");

export async function typeSource(page, text) {
  await page.getByLabel("Apache config").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await converted(page);
}

export const clickLine = (page, text) => page.locator("#source .cm-line", { hasText: text }).click();
