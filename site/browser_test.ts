import assert from "node:assert/strict";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "npm:axe-core@4.14.1";
import { chromium, type Page } from "npm:playwright-core@1.66.1";
import { scratchFolder } from "../testing/packproof.ts";
import { testWith, which } from "../testing/prerequisites.ts";
import { built, HOSTILE, sampleRuns } from "../testing/sample_runs.ts";
import { lotSlug } from "./_lib/paths.ts";

const FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
  .concat("--disable-component-update", "--disable-sync");
// The rules whose outcome depends on width or colour; the others are run once.
const LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"];
const TYPES: Record<string, string> = {
  html: "text/html",
  css: "text/css",
  js: "text/javascript",
  svg: "image/svg+xml",
};

function brokenLinks(files: Map<string, string>): string[] {
  return [...files].filter(([name]) => name.endsWith(".html")).flatMap(([name, html]) =>
    [...html.matchAll(/ (?:href|src)="([^"#]*)#?([^"]*)"/g)].filter(([, path, anchor]) => {
      const target = path.startsWith("/") ? undefined : files.get(path ? posix.join(name, "..", path) : name);
      return target === undefined || (anchor !== "" && !target.includes(` id="${anchor}"`));
    }).map(([link]) => name + link)
  );
}

async function walkToThePlot(page: Page, overview: string) {
  await page.goto(overview);
  await page.getByRole("row").filter({ hasText: "Does not conform" }).getByRole("link", { name: "A-1" }).click();
  assert.match(await page.locator(".hero").innerText(), /Does not conform\s+1 of 43 applicable clauses failed/);
  await page.locator(".hero").getByRole("link", { name: /CAN starts within 2 s/ }).click();
  const plot = page.getByRole("img", { name: /timing diagram of REQUEST/ }).first();
  const [allowed, frame] = [
    await plot.locator(".span").boundingBox(),
    await plot.locator(".event").last().boundingBox(),
  ];
  assert(allowed!.width > 50 && frame!.x > allowed!.x + allowed!.width, "the frame is drawn after the time allowed");
}

testWith({ tools: ["chromium", "pdftotext"] }, "the site in Chromium", async (t) => {
  using out = scratchFolder();
  const runs = await sampleRuns(out.path);
  const files = await built(out.path);
  const [late, swapped, altered, matrix] = Object.values(runs).map(({ record }) => `runs/${record.id}/`);
  const onDisk = (path: string) => pathToFileURL(join(out.path, "site", path)).href;
  await using browser = await chromium.launch({ executablePath: which("chromium"), args: FLAGS });
  const page = await browser.newPage();
  const complaints: string[] = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("dialog", (dialog) => complaints.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on(
    "request",
    (request) => /^(file:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || complaints.push(request.url()),
  );

  await t.step("no link is broken or leads elsewhere", () => {
    assert(files.size > 400);
    assert.deepEqual(brokenLinks(files), []);
  });

  await t.step("the overview leads to a failed clause's plot, under a sub-path", async () => {
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
      const body = files.get(new URL(url).pathname.replace(/^\/quality\/reports\//, ""));
      return new Response(body, {
        status: body ? 200 : 404,
        headers: { "content-type": TYPES[url.split(".").at(-1)!] },
      });
    });
    await walkToThePlot(page, `http://127.0.0.1:${server.addr.port}/quality/reports/index.html`);
  });

  await t.step("and from disk, without JavaScript", async () => {
    await using plain = await browser.newPage({ javaScriptEnabled: false });
    await walkToThePlot(plain, onDisk("index.html"));
    await plain.goBack();
    assert.deepEqual([await plain.locator(".clauses > li:visible").count(), await plain.getByRole("search").count()], [
      43,
      0,
    ]);
  });

  await t.step("the filter narrows by verdict and by words", async () => {
    await page.goto(onDisk(`${late}index.html`));
    const shown = () => page.locator(".clauses > li:visible .code").allInnerTexts();
    await page.getByRole("radio", { name: /Fail/ }).check();
    assert.deepEqual(await shown(), ["BAS-MODE-01"]);
    await page.getByRole("radio", { name: "All" }).check();
    await page.getByRole("searchbox").fill("rolling COUNTER");
    assert.deepEqual(await shown(), ["BAS-CAN-10"]);
    await page.goto(onDisk("runs.html"));
    await page.getByRole("searchbox").fill("传感器");
    assert.deepEqual(await page.locator("tbody th:visible").allInnerTexts(), [HOSTILE]);
  });

  await t.step("every kind of page passes axe-core and fits, on a light desktop and a dark phone", async () => {
    const pages = [
      ...["index.html", "runs.html", "selftest.html", "specifications/index.html", "specifications/bas/index.html"],
      ...[
        "specifications/bas/clause-BAS-MODE-01.html",
        [...files.keys()].find((name) => name.startsWith("comparisons"))!,
      ],
      ...["L1", HOSTILE].map((lot) => `lots/${lotSlug("bas", lot)}.html`),
      ...[
        `${swapped}index.html`,
        `${swapped}certificate.html`,
        `${altered}clause-BAS-MEAS-01.html`,
        `${late}clause-BAS-MODE-01.html`,
      ],
      ...[`${swapped}clause-BAS-CAN-06.html`, `${late}clause-BAS-CAN-04.html`, `${matrix}clause-SEN-TEMP-01.html`],
    ];
    const faults: string[] = [];
    for (const path of pages) {
      await page.goto(onDisk(path));
      await page.evaluate(`${axe.source}; document.querySelectorAll("details").forEach((each) => each.open = true)`);
      for (const [width, colorScheme] of [[1280, "light"], [360, "dark"]] as const) {
        await page.setViewportSize({ width, height: 800 });
        await page.emulateMedia({ colorScheme });
        const options = { preload: false, resultTypes: ["violations"], runOnly: width < 1000 ? LOOKS : undefined };
        const { violations } = await page.evaluate<axe.AxeResults>(`axe.run(${JSON.stringify(options)})`);
        faults.push(...violations.map(({ id, nodes }) => `${path} ${width}: ${id}: ${nodes[0].html.slice(0, 160)}`));
        if (await page.evaluate<number>("document.documentElement.scrollWidth") > width) {
          faults.push(`${path} is too wide`);
        }
      }
    }
    assert.deepEqual(faults, []);
  });

  await t.step("each sheet of a certificate has its warnings, its report's id and its number", async () => {
    const cases = [["A4", runs.altered, "ALTERED·SIMULATED"], ["Letter", runs.swapped, "SIMULATED"]] as const;
    for (const [format, { record: { id } }, marks] of cases) {
      await page.goto(onDisk(`runs/${id}/certificate.html`));
      const path = join(out.path, "certificate.pdf");
      Deno.writeFileSync(path, await page.pdf({ format }));
      const { stdout } = new Deno.Command("pdftotext", { args: [path, "-"] }).outputSync();
      const sheets = new TextDecoder().decode(stdout).replace(/[ \n]/g, "").split("\f").slice(0, -1);
      assert(sheets.length > 1);
      if (format === "Letter") {
        assert.match(sheets[0], /Doesnotconform.*Authorisedby/, "result and signatures share a sheet");
      }
      for (const [index, sheet] of sheets.entries()) {
        for (const text of [marks, id, `Page${index + 1}of${sheets.length}`]) {
          assert(sheet.includes(text), `${format} sheet ${index + 1} lacks ${text}`);
        }
      }
    }
  });

  assert.deepEqual(complaints, []);
});
