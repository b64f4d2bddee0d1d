// Tests the playground in headless Chromium, as a user would use it. `web/build` comes first.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, afterEach, beforeEach, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";
import { launch, readers, root, watch } from "../browser.js";

const file = join(root, "web/dist/index.html");
const served = [];
const server = createServer((request, response) => {
  served.push(request.url);
  response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(file));
}).listen(0, "127.0.0.1");
await once(server, "listening");
const FROM_A_FILE = pathToFileURL(file).href;
const FROM_A_SERVER = `http://127.0.0.1:${server.address().port}/`;

const browser = await launch();
after(async () => {
  await browser.close();
  server.close();
});

let context, page, texts, text, marked, row, press, stack, isInSight;
const complaints = [];

/** Makes this the tab that the tests use. */
async function openTab(address) {
  page = await context.newPage();
  watch(page, complaints);
  ({ texts, text, marked, row, press, stack, isInSight } = readers(page));
  await page.goto(address);
  await settled();
}

/** Each test of a group starts in a browser that has never seen the page. */
function startAt(address) {
  beforeEach(async () => {
    context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
    await openTab(address);
  });
  afterEach(async () => {
    await context.close();
    assert.deepEqual(complaints.splice(0), []);
    for (const path of served.splice(0)) assert.equal(path, "/");
  });
}

/** Waits until the panes show the text, and the machine stands still or asks for input. */
const settled = () =>
  page.waitForSelector("body:not([aria-busy]) :is(#stop:disabled, #prompt:not([hidden]))");

async function click(...ids) {
  for (const id of ids) {
    await page.click(`#${id}`);
    await settled();
  }
}

async function write(source) {
  await page.locator(".cm-content").focus();
  await press("Control+a");
  await page.keyboard.insertText(source);
  await settled();
}

async function openFile(name, contents) {
  await page.setInputFiles("#file", {
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(contents),
  });
  await page.waitForFunction((name) => document.title.startsWith(name), name);
  await settled();
}

async function answer(line) {
  await page.fill("#typed", line);
  await press("Enter");
  await settled();
}

async function saved(button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

const source = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
const output = () => page.locator("#output .printed").textContent();
const margin = (line) => page.locator(".cm-lineNumbers").getByText(`${line}`, { exact: true });
const fragment = (json) => `#v1:${deflateRawSync(json).toString("base64url")}`;
const COUNTER = "void main(void) {\n  int n;\n  n = 0;\n  while (1) {\n    n = n + 1;\n  }\n}";

for (const [place, address] of Object.entries({ file: FROM_A_FILE, server: FROM_A_SERVER })) {
  describe(`from a ${place}`, () => {
    startAt(address);

    test("an example is open, and runs with the input that it comes with", async () => {
      assert.ok((await texts("#assembly .row")).includes("pusha fnGcd"));
      await click("run");
      assert.equal(await output(), "21\n");
      assert.equal(await text("#status"), "The program has ended.");
    });

    test("colours, errors and every phase follow the typing", async () => {
      await press("2", "3", "4", "5", "6");
      await write("void main(void) { int x; x = 6; /* c */ }");
      await press("ArrowLeft");
      await page.keyboard.type("output(x * 7");
      await settled();
      assert.match(await text("#problems"), /error\[E01/);
      assert.equal(await page.locator("#assembly .outdated").count(), 1);
      await page.keyboard.type(");");
      await settled();
      assert.equal(await page.locator("#problems").isVisible(), false);
      assert.deepEqual(await texts("#source .keyword"), ["void", "void", "int"]);
      assert.deepEqual(await texts("#source .comment"), ["/* c */"]);

      await row("tree", "Binary *").hover();
      assert.deepEqual(await marked("source"), ["x * 7"]);
      assert.deepEqual(await marked("assembly"), ["pushl 0", "pushi 7", "mul"]);
      assert.deepEqual(await marked("symbols"), ["x variable main fp+0 int"]);
      assert.deepEqual(await marked("graph"), ["t1 = x * 7"]);
      await page.locator("#source .number").last().hover();
      assert.deepEqual(await marked("assembly"), ["pushi 7"]);
    });

    test("a fix applies with a click, and can be undone", async () => {
      await write("/* 😀 */ void main(void) { outptu(1); }");
      assert.equal(await text(".cm-lintRange-error"), "outptu");
      await page.locator("#problems").getByText("What does this mean?").click();
      assert.match(await text("#problems details[open]"), /E0201: a name that is not declared/);
      await page.locator("#problems").getByText("Apply the fix").click();
      await settled();
      assert.equal(await source(), "/* 😀 */ void main(void) { output(1); }");
      await press("Control+z");
      await settled();
      assert.match(await source(), /outptu/);

      await write("void main(void) {\n  output(1)\n}");
      await press("Control+.");
      assert.equal(await source(), "void main(void) {\n  output(1);\n}");
    });

    test("input is typed when the program asks, and a slip is asked for again", async () => {
      await page.fill("#given-input", "12");
      await click("run");
      assert.equal(await text("#status"), "The program waits for input.");
      await answer("eighteen");
      assert.match(await text("#problems"), /eighteen/);
      await click("last");
      await answer("18");
      assert.equal(await output(), "6\n");
      assert.equal(await text("#input .read"), "12 18");
    });

    test("Stop ends an endless loop, which can then be stepped back through", async () => {
      await write(COUNTER);
      await page.click("#run");
      await page.locator("#position", { hasText: /step \d+,\d+,\d+/ }).waitFor();
      await click("stop", "line-back");
      const count = async () => Number((await stack()).at(-1).match(/n=(\d+)/)[1]);
      const before = await count();
      assert.ok(before > 20_000);
      await click("line-back", "line-back");
      assert.equal(await count(), before - 1);

      // A breakpoint that is set while the program runs stops it too.
      await page.click("#continue");
      await page.getByText("Running…").first().waitFor();
      await margin(5).click();
      await settled();
      assert.equal(await text("#source .current"), "n = n + 1;");
    });

    test("a breakpoint stops the run, forwards and backwards", async () => {
      await margin(6).click();
      await click("run", "continue");
      assert.equal((await stack()).at(-1), "gcd result=0 a=462 b=147");
      assert.equal(await text("#source .current"), "return gcd(b, a - a / b * b);");
      await click("first");
      assert.equal((await stack()).at(-1), "gcd result=0 a=1071 b=462");
      await click("back");
      assert.equal(await text("#status"), "line 5 jz: 0, so go to endif1");
      await click("back");
      assert.equal(await text("#status"), "line 5 equal: 462 == 0 gives 0");
    });

    test("a link carries all, runs nothing, and loses no work", async () => {
      const shared = "void main(void) { int i; for (i = input(); i; i--) output(i); } /* ç😀 */";
      await write(shared);
      await page.check("#extended");
      await page.fill("#given-input", "2");
      await page.click("#share");
      await page.locator("#sharing").waitFor();
      const link = await page.inputValue("#link");
      assert.ok(link.startsWith(`${address}#v1:`));

      await context.close();
      context = await browser.newContext();
      await openTab(address);
      await write("unsaved work");
      await page.goto(link);
      await page.locator("#extended:checked").waitFor();
      await settled();
      assert.deepEqual([await source(), await output(), await text("#position")], [shared, "", ""]);
      await click("run");
      assert.equal(await output(), "2\n1\n");
      await page.selectOption("#drafts", { index: 2 });
      assert.equal(await source(), "unsaved work");
    });

    test("markup stays text, wherever a link puts it", async () => {
      const markup = `</script></textarea><img src=x onerror=console.log(1)><b>&amp;]]></style>`;
      const program = `// ${markup}\npushs "${markup}" writes read err "${markup}"`;
      const fields = { name: `${markup}.vm`, source: program, input: markup, dialect: markup };
      await openTab(address + fragment(JSON.stringify(fields)));
      await press("2");
      await click("run");
      assert.deepEqual([await source(), await output()], [program, markup]);
      for (const part of ["#status", "#problems", "#input .printed", "#drafts"]) {
        assert.ok((await text(part)).includes(markup), part);
      }
      assert.equal(await page.locator("img[src], b").count(), 0);
    });

    test("work survives a reload, and two tabs keep both their versions", async () => {
      await write("first");
      await page.reload();
      await settled();
      assert.equal(await source(), "first");
      const firstTab = page;
      await openTab(address);
      await write("second");
      await firstTab.locator(".cm-content").pressSequentially("x");
      await page.getByText("Yours (2)").waitFor({ state: "attached" });
      await page.reload();
      await settled();
      assert.equal(await source(), "second");
    });
  });
}

describe("in either", () => {
  startAt(FROM_A_FILE);

  test("every example gives its output", async () => {
    const names = await texts("#examples optgroup option");
    assert.equal(await page.locator("#examples optgroup:not(:empty)").count(), 6);
    for (const name of names) {
      await page.selectOption("#examples", name);
      await click("run");
      const folder = name.endsWith(".vm") ? "web/examples" : "programs";
      const expected = readFileSync(join(root, folder, name.replace(/\w+$/, "out")), "utf8");
      assert.equal(await output(), expected, name);
    }
    assert.equal(await text("#drafts"), "Yours (0)");
  });

  test("pasted assembly runs in each dialect, with its stack and heap", async () => {
    await page.selectOption("#language", "vm");
    await write(
      "pushi 1\nstart\nalloc 2\ndup 1 pushi 5 store 1\npushi 2147483647 pushi 1 add writei",
    );
    await click("run");
    assert.equal(await output(), "2147483648");
    assert.deepEqual(await stack(), ["globals =1", "top level =→ block 0"]);
    assert.deepEqual(await texts("#heap .value"), ["unset", "5"]);
    await page.selectOption("#dialect", "vms");
    await click("run");
    assert.equal(await output(), "-2147483648");

    await write("start again: jump again");
    await page.check("#strict");
    await click("run");
    assert.match(await text("#problems"), /EWVM/);
  });

  test("the optimiser's passes are linked to the source, and -O applies them", async () => {
    await write("void main(void) { int x; x = 6;\noutput(x * 7);\n}");
    await press("Escape", "9");
    await settled();
    await page.locator("#passes .added", { hasText: "42" }).first().hover();
    assert.match((await marked("source")).join(""), /x \* 7/);
    await page.check("#optimise");
    await settled();
    assert.ok((await texts("#assembly .row")).includes("pushi 42"));
    await margin(2).click();
    await click("run");
    assert.equal(await text("#status"), "line 2 pushi: push 42");
    await click("line", "continue");
    assert.equal(await output(), "42\n");
  });

  test("a breakpoint stays with its line, and a step marks what it changed", async () => {
    await write("void main(void) {\n  int a[99];\n  a[50] = 7;\n  output(1);\n}");
    await margin(3).click();
    await page.locator(".cm-content").focus();
    await press("Control+Home", "Enter");
    await click("run");
    assert.equal(await text("#source .current"), "a[50] = 7;");
    await click("over");
    assert.deepEqual(await texts("#stack .element:has(.written)"), ["507"]);
  });

  test("files open as editors save them, and the source and the output are saved", async () => {
    const program =
      "/* ação */\nvoid main(void) { int i; i = 0; while (i < 9000) output(i = i + 1); }";
    await openFile("wide.cm", Buffer.from(`\ufeff${program.replace("\n", "\r\n")}`, "utf16le"));
    assert.deepEqual(await saved(page.locator("#save")), ["wide.cm", program]);
    await click("run");
    const all = Array.from({ length: 9000 }, (_, at) => `${at + 1}\n`).join("");
    assert.deepEqual(await saved(page.locator("#output").getByText("save")), ["wide.out", all]);

    await page.setInputFiles("#file", { name: "a.exe", mimeType: "a/b", buffer: Buffer.alloc(99) });
    await page.getByText("Cannot open a.exe: this is a binary file").waitFor();
    assert.equal(await source(), program);
  });

  test("a program that is too deep, or takes too much, is refused, and the page lives on", async () => {
    const refusals = {
      [`void main(void) { output(${"1+".repeat(20_000)}1); }`]: /E0108/,
      [`void main(void) { output(${"(".repeat(50_000)}1); }`]: /E0108/,
      "void f(void) { f(); } void main(void) { f(); }": /L0003/,
      "int a[100000000]; void main(void) { a[0] = 1; }": /L0003/,
    };
    for (const [number, [program, code]] of Object.entries(refusals).entries()) {
      await openFile(`hard${number}.cm`, program);
      await click("run");
      assert.match(await text("#problems"), code);
    }
    await write("void main(void) { output(5); }");
    await click("run");
    assert.equal(await output(), "5\n");
  });

  test("a link of format 1 opens, and a bad one says what is wrong with it", async () => {
    // This one is written out, since what users have stored must open in every later release.
    const stored =
      "#v1:FcfLCoAgEAXQXxnuWgJLMvybIYUG8oGPWkT_Hp3deZA4BjjwdEUotDzq_r-MdgjN2lizLauxVAN74p6F2Hu6q_QgUJBURoeDhoIXPsP-74oN7wc";
    await openTab(FROM_A_FILE + stored);
    await click("run");
    assert.equal(await output(), "-2147483648");
    const bad = {
      [stored.slice(0, -9)]: /damaged/,
      "#v2:abc": /later release/,
      [fragment(Buffer.alloc(65 << 20, " "))]: /too large/,
    };
    for (const [hash, message] of Object.entries(bad)) {
      await openTab(FROM_A_FILE + hash);
      assert.match(await text("#notice"), message);
      assert.match(await source(), /2147483647/);
    }
  });

  test("with no storage the page says so, and still keeps work while it is open", async () => {
    await context.addInitScript(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await openTab(FROM_A_FILE);
    await write("mine");
    assert.match(await text("#notice"), /Save it as a file/);
    await page.selectOption("#examples", "sum.cm");
    await page.selectOption("#drafts", { index: 1 });
    assert.equal(await source(), "mine");
  });

  test("on a phone, a step shows its line and its values together", async () => {
    await page.setViewportSize({ width: 390, height: 740 });
    await page.reload();
    await page.selectOption("#examples", "selection_sort.cm");
    await click("line", "line", "line");
    await page.waitForFunction(() => document.querySelector(".cm-scroller").scrollTop > 0);
    for (const part of ["#source .current", "#stack .slot:last-child", "#status"]) {
      assert.ok(await isInSight(part), part);
    }
  });
});
