// Retakes docs/playground.png from the built page. CHROMIUM names the browser's program if it is not Debian's.
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
await page.goto(new URL("../dist/playground/index.html", import.meta.url).href);
await page.locator("#trace .matched").getByRole("button").click();
await page.locator("#output .lit").first().waitFor();
await page.locator("#trace .outcome").scrollIntoViewIfNeeded();
await page.locator("#request").scrollIntoViewIfNeeded();
await page.screenshot({ path: fileURLToPath(new URL("../docs/playground.png", import.meta.url)) });
await browser.close();
