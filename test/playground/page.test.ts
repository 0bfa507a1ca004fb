import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { convert, convertText } from "../../src/index.js";
import { useBuiltCommand } from "../cli/built-command.js";
import { chromiumPath, clickLine, converted, launchChromium, typeSource } from "./browser.js";

const url = pathToFileURL(join(dirname(useBuiltCommand()), "playground/index.html")).href;
const SAMPLE = readFileSync(new URL("../../samples/php-site/.htaccess", import.meta.url), "utf8");
const REDIRECT = "Redirect 301 /old /new\n";

if (!chromiumPath)
  process.stderr.write("Skipping the playground's tests: install Chromium, or set CHROMIUM.\n");

(chromiumPath ? describe : describe.skip)("the playground", () => {
  let browser, page, requests, complaints;

  async function open(settings = {}) {
    await page?.context().close();
    const context = await browser.newContext({
      viewport: { width: 1300, height: 1500 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...settings,
    });
    [requests, complaints] = [[], []];
    context.on("request", (request) => requests.push(request.url()));
    page = await context.newPage();
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    await page.goto(url);
    await converted(page);
  }

  async function download() {
    await converted(page);
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: "Download" }).click(),
    ]);
    return { name: saved.suggestedFilename(), text: readFileSync(await saved.path(), "utf8") };
  }

  const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser.close());
  beforeEach(() => open());
  afterEach(() => {
    expect(requests.filter((asked) => asked !== url && !asked.startsWith("blob:"))).toEqual([]);
    expect(complaints).toEqual([]);
  });

  test("opens on the PHP sample, and gives what the library gives on each tab", async () => {
    expect(await download()).toEqual({ name: "site.conf", text: convert(SAMPLE).output });
    await page.getByRole("tab", { name: "Caddy" }).click();
    await page.getByLabel("Server names").fill("example.com, www.example.com");
    const serverNames = ["example.com", "www.example.com"];
    expect(await download()).toEqual({
      name: "Caddyfile",
      text: convert(SAMPLE, { to: "caddy", serverNames }).output,
    });
    await page.getByRole("tab", { name: "Cloudflare" }).click();
    await page.getByLabel("Format").selectOption("worker");
    const { output } = await convertText(SAMPLE, { to: "cloudflare", format: "worker", serverNames });
    expect(await download()).toEqual({ name: "worker.js", text: output });
  });

  test("offers each file of an output that has several", async () => {
    await typeSource(page, `${REDIRECT}Header set X-Frame-Options DENY\n`);
    await page.getByRole("tab", { name: "Cloudflare" }).click();
    await page.getByLabel("Format").selectOption("pages");
    expect(await download()).toEqual({ name: "_redirects", text: expect.stringContaining("/old /new") });
    await page.getByLabel("Output file").selectOption("_headers");
    expect(await download()).toEqual({ name: "_headers", text: expect.stringContaining("DENY") });
  });

  test("converts each sample without an error, and Undo brings back what was typed", async () => {
    const titles = (await page.locator("#samples option").allTextContents()).slice(1);
    expect(titles.length).toBeGreaterThan(3);
    for (const title of titles.toReversed()) {
      await page.getByLabel("Samples").selectOption(title);
      expect((await download()).text).toContain("server {");
    }
    await typeSource(page, REDIRECT);
    await page.getByLabel("Samples").selectOption(titles[1]);
    await page.getByLabel("Apache config").press("ControlOrMeta+z");
    expect((await download()).text).toBe(convert(REDIRECT).output);
  });

  test("copies what was typed, converted", async () => {
    await typeSource(page, REDIRECT);
    await page.getByRole("button", { name: "Copy" }).click();
    await shows("#copy", "Copied");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(convert(REDIRECT).output);
  });

  test("marks an error on its line, and offers no stale output", async () => {
    await typeSource(page, `${REDIRECT}RewriteRule ^(a b\n`);
    expect(await page.locator(".cm-line:has(.cm-lintRange-error)").allTextContents()).toEqual([
      "RewriteRule ^(a b",
    ]);
    expect(await page.getByRole("status").textContent()).toBe("1 error");
    expect(await page.getByRole("button", { name: "Download" }).isDisabled()).toBe(true);
    await page.locator("#problems").getByRole("button", { name: "Line 2" }).click();
    expect(await page.locator(".cm-activeLine").textContent()).toBe("RewriteRule ^(a b");
  });

  test("blames a wrong option on its field", async () => {
    await page.getByLabel("Document root").fill("www");
    await shows("#problems li", "Document root must be an absolute path");
    expect(await page.getByLabel("Document root").getAttribute("aria-invalid")).toBe("true");
  });

  test("lights up the output of the selected line", async () => {
    await clickLine(page, "^catalogue");
    await shows("#output .lit", "/products/$1");
    expect(await page.locator("#output .lit").count()).toBe(2);
  });

  test("follows a URL through the rules", async () => {
    await shows("#trace .outcome", "301 Redirects to https://www.example.com/products/shoes?page=2");
    await page.getByLabel("URL", { exact: true }).fill("https://www.example.com/basket");
    await shows("#trace .outcome", "200 Runs /var/www/html/index.php");
    await shows("#trace .matched", "RewriteCond %{REQUEST_FILENAME} !-f");
    await page.getByLabel("Files that exist").fill("basket");
    await shows("#trace .outcome", "200 Sends /var/www/html/basket");
    await page.getByLabel("URL", { exact: true }).fill("basket");
    await shows("#trace", "URL must be a path");
  });

  test("opens a dropped file, even in UTF-16", async () => {
    const bytes = [...Buffer.from("\uFEFFRedirect 301 /café /new\r\n", "utf16le")];
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(content)], "htaccess.txt"));
      return transfer;
    }, bytes);
    await page.getByLabel("Apache config").dispatchEvent("drop", { dataTransfer });
    await shows("#source .cm-line", "/café");
    expect((await download()).text).toBe(convert("Redirect 301 /café /new\n").output);
  });

  test("shows the user's text as text", async () => {
    const markup = "<img/src=x/onerror=console.log(1)>";
    await typeSource(page, `Redirect 301 /a /${markup}\nOptions ${markup}\n`);
    await shows("#problems", markup);
    await typeSource(page, `Redirect 301 /catalogue /${markup}\n`);
    await shows("#trace", markup);
    expect(await page.locator("main img:not(.cm-widgetBuffer)").count()).toBe(0);
  });

  test("gives up on a pattern that would never end", async () => {
    await typeSource(page, "RewriteEngine On\nRewriteRule ^(a+)+\\1b$ /x [R,L]\n");
    await page.getByLabel("URL", { exact: true }).fill(`/${"a".repeat(60)}!b`);
    await shows("#trace", "A pattern took too long");
  });

  test("can be used during a long conversion, which it drops when the source changes", async () => {
    const rules = Array.from(
      { length: 60_000 },
      (_, at) => `RewriteRule ^p${at}/(\\d+)$ q.php?n=${at}&id=$1`,
    );
    await page.getByLabel("URL", { exact: true }).fill("");
    const buffer = Buffer.from(`RewriteEngine On\n${rules.join("\n")}\n`);
    await page.locator("#file").setInputFiles({ name: ".htaccess", mimeType: "text/plain", buffer });
    await shows("#source .cm-line", "^p1/");
    await page.waitForFunction(
      () => getComputedStyle(document.querySelector("#status"), "::before").opacity === "1",
    );
    const stopped = Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
    await typeSource(page, REDIRECT);
    await stopped;
    expect((await download()).text).toBe(convert(REDIRECT).output);
  });

  test("works by keyboard: Tab leaves the editor, and arrows change the target", async () => {
    await page.getByLabel("Apache config").focus();
    await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowRight");
    expect(await page.getByRole("tab", { selected: true }).innerText()).toBe("Caddy");
    await converted(page);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    const [saved] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    expect(saved.suggestedFilename()).toBe("Caddyfile");
  });

  test("fits a phone, and follows its dark theme until told otherwise", async () => {
    await open({
      viewport: { width: 340, height: 700 },
      isMobile: true,
      hasTouch: true,
      colorScheme: "dark",
    });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    const red = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)[0]));
    expect(await red()).toBeLessThan(50);
    await page.getByRole("button", { name: "Light" }).tap();
    expect(await red()).toBeGreaterThan(200);
  });
});
