// Tests the explorer's page in headless Chromium, opened from a file as a user would open it.
// CMC names the compiler.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, readers, root, tidy, watch } from "./browser.js";

const cmc = process.env.CMC ?? join(root, "target/debug/cmc");
const folder = mkdtempSync(join(tmpdir(), "cmc-explore-"));
const browser = await launch();
const DESKTOP = { width: 1600, height: 1000 };
const page = await browser.newPage({ viewport: DESKTOP });
const { texts, text, marked, row, press, stack, isInSight } = readers(page);

const complaints = [];
watch(page, complaints);
afterEach(async () => {
  await page.setViewportSize(DESKTOP);
  assert.deepEqual(complaints.splice(0), []);
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function explore(name, source, input = "", options = []) {
  const [file, html] = [join(folder, name), join(folder, "page.html")];
  writeFileSync(file, source);
  rmSync(html, { force: true });
  const made = spawnSync(cmc, ["explore", file, "-o", html, "--input", "-", ...options], { input });
  assert.ok(existsSync(html), `${made.error ?? made.stderr}`);
  await page.mouse.move(0, 0);
  await page.goto(pathToFileURL(html).href);
}

const markedSource = async () => (await marked("source")).join("");
const word = (lexeme) => page.locator("#source [data-start]").getByText(lexeme, { exact: true });
const width = async (pane) => (await page.locator(`#${pane}`).boundingBox()).width;

const SQUARES = `/* ação 😀 */ int table[3];
int square(int n) {
  return n * n;
}
void main(void) {
  int i;
  i = input();
  while (i < 3) {
    table[i] = square(i + 4);
    output(table[i]);
    i = i + 1;
  }
}
`;

test("pointing at the source marks its part of every phase", async () => {
  await explore("squares.cm", SQUARES, "1");
  await press("2", "3", "4", "5", "6");
  await word("<").hover();
  assert.equal(await markedSource(), "i<3");
  assert.equal(await text("#symbols .headings"), "name kind scope address type");
  assert.deepEqual(await marked("tokens"), ["8:10 ID i", "8:12 RELOP <", "8:14 NUM 3"]);
  assert.deepEqual(await marked("tree"), ["Binary <", "Name i", "Number 3"]);
  assert.deepEqual(await marked("symbols"), ["i variable main fp+0 int"]);
  assert.match((await marked("tac"))[0], /^t\d = i < 3$/);
  assert.deepEqual(await marked("graph"), await marked("tac"));
  assert.deepEqual(await marked("assembly"), ["pushl 0", "pushi 3", "inf", "jz endwhile1"]);
  await page.mouse.move(0, 0);
  assert.deepEqual(await marked("assembly"), []);
});

test("every pane leads back to the source", async () => {
  await explore("squares.cm", SQUARES, "1");
  await press("2", "3", "4", "5", "6");
  await page.locator("#graph select").selectOption("square");
  const rows = { graph: "n * n", assembly: "mul", tac: "n * n", tree: "Binary *", tokens: "*" };
  for (const [pane, content] of Object.entries(rows)) {
    await row(pane, content).hover();
    assert.equal(await markedSource(), "n*n", pane);
  }
  await row("symbols", "table").hover();
  assert.deepEqual(await marked("source"), ["table", "table", "table"]);
});

test("a click or a drag keeps the marks", async () => {
  await explore("squares.cm", SQUARES, "1");
  await word("*").click();
  await word("<").hover();
  assert.equal(await markedSource(), "n*n");
  await press("Escape");
  assert.equal(await markedSource(), "");

  const [from, to] = [await word("input").boundingBox(), await word("<").boundingBox()];
  await page.mouse.move(from.x + 9, from.y + 8);
  await page.mouse.down();
  await page.mouse.move(to.x + to.width - 1, to.y + 8, { steps: 3 });
  await page.mouse.up();
  assert.deepEqual(await marked("assembly"), ["read", "atoi", "pushl 0"]);
});

test("the keyboard alone selects, runs to a line and hides a pane", async () => {
  await explore("squares.cm", SQUARES, "1");
  while (!(await page.locator("#source .view:focus").count())) await press("Tab");
  await press("ArrowDown", "ArrowDown", "ArrowDown");
  assert.equal(await markedSource(), "returnn*n;");
  await press("Enter", "Enter");
  assert.deepEqual(await stack(), [
    "globals table=0,25,0",
    "main i=2 operand=→ table[0] operand=2",
    "square result=0 n=6",
  ]);
  assert.equal(await text("#output .printed"), "25");
  await press("7");
  assert.equal(await page.locator("#assembly").isVisible(), false);
});

test("the run goes forwards and backwards", async () => {
  await explore("squares.cm", SQUARES, "1");
  await press("End");
  assert.equal(await text("#output .printed"), "25 36");
  assert.equal(await text("#status"), "The program has ended.");
  await page.locator("#slider").fill("6");
  assert.equal(await text("#assembly .current"), "atoi");
  assert.equal(await text("#source .current"), "7 i = input();");
  assert.deepEqual(await stack(), ["globals table=0,0,0", 'main i=0 operand="1"']);
  await press("ArrowRight", "ArrowRight");
  assert.deepEqual(await stack(), ["globals table=0,0,0", "main i=1"]);
  await press("ArrowLeft");
  assert.deepEqual(await stack(), ["globals table=0,0,0", "main i=0 operand=1"]);
  await press("Shift+ArrowRight", "Shift+ArrowRight");
  assert.match(await text("#source .current"), /^9 ?table/);
  assert.equal(await text("#output .printed"), "");

  await page.locator("#speed").selectOption("2000");
  await page.locator("#play").click();
  await page.getByText("The program has ended.").waitFor();
  assert.equal(await page.locator("#play").getAttribute("aria-pressed"), "false");
});

test("at every step the stack is the one that the VM traces", async () => {
  const program = `pushn 2 start pushi 7 storeg 1 pushi 1 pushi 2 swap copy 2 pushi 2 dupn pop 5
    pushgp pushi 0 pushi 9 storen pushfp pushi 4 store 0 pushi 3 pushi 2 copyn add sub mul`;
  await explore("cells.vm", program);
  const trace = spawnSync(cmc, ["run", join(folder, "cells.vm"), "--trace"], { encoding: "utf8" });
  const lines = trace.stderr.trimEnd().split("\n");
  assert.equal(lines.length, 24);
  for (const line of lines) {
    await press("ArrowRight");
    const cells = line.match(/ \[(.*)\]$/)[1].replace(/\|fp( \(.*\))?|\.\.\./g, "");
    const traced = tidy(cells).replaceAll(/stack\[(\d)\]/g, "→ gp+$1");
    const drawn = await text("#stack .value");
    assert.ok(drawn.endsWith(traced), `${line} is drawn as ${drawn}`);
  }
});

test("assembly has its run, its heap and its fault", async () => {
  await explore("heap.vm", "start\nalloc 2\ndup 1 pushi 5 store 1\npushi 1 pushi 0 div\n");
  assert.equal(await page.locator("section:visible").count(), 4);
  await press("End");
  assert.deepEqual(await texts("#heap .value"), ["unset", "5"]);
  assert.deepEqual(await texts("#stack .value"), ["→ block 0", "1", "0"]);
  assert.equal(await text("#source .running"), "div");
  assert.match(await text("#problems .message"), /division by zero/);
  await press("Home");
  assert.equal(await page.locator("#problems").isVisible(), false);
});

test("a program with errors has the phases that worked", async () => {
  await explore("wrong.cm", "void main(void) {\n  outptu(1);\n}\n");
  await press("2", "3", "4");
  assert.deepEqual(await texts("section:visible h2"), [
    "Source",
    "Messages",
    "Tokens",
    "Syntax tree",
  ]);
  assert.equal(await text("#source .has-error"), "outptu");
  assert.match((await texts("#source .row"))[2], /`outptu` is not declared/);
  assert.match(await text("#problems"), /did you mean `output`/);
  await press("ArrowRight", "End", " ");
});

test("markup stays text", async () => {
  const markup = `</script><!--<script><img src=x onerror=console.log(1)>&amp;]]></style>`;
  const name = `<b onclick="x">&lt;`;
  await explore(
    `${name}.vm`,
    `// ${markup}\npushs "${markup}" writes read err "${markup}"`,
    markup,
  );
  await press("End");
  assert.equal(await text("#output .printed"), markup);
  assert.ok((await text("#source .row")).includes(`// ${markup}`));
  assert.ok((await text("#status")).includes(markup));
  assert.ok((await page.title()).includes(name));
  assert.equal(await page.locator("img, b").count(), 0);

  for (const rest of ["void main(void) { }", markup]) {
    await explore("markup.cm", `/* ${markup} */ ${rest}`);
    assert.ok((await text("#source .row")).includes(`/* ${markup} */ ${rest}`));
    assert.equal(await page.locator("img, b").count(), 0);
  }
});

test("a long run is cut, and a huge array and a deep stack are folded", async () => {
  const program = `int a[1000000];
    void f(int n) { a[500000 + n] = n; f(n + 1); } void main(void) { f(0); }`;
  await explore("deep.cm", program);
  assert.equal(await text("#position"), "step 0 of 20,000 (cut short)");
  await press("End");
  assert.match(await text("#status"), /cut after 20,000 steps/);
  const written = (await texts("#stack .element")).at(-5);
  assert.equal(written, `${500000 + Number(written.slice(6))}${written.slice(6)}`);
  assert.ok((await page.locator("#stack *").count()) < 500);
  await page.getByText("more frames").click();
  assert.equal(await page.locator("#stack .frame").count(), 156);
});

test("a long program keeps few elements, and its panes scroll to the marks", async () => {
  const lines = Array.from({ length: 2000 }, (_, at) => `  output(${at} + 1);\n`);
  await explore("long.cm", `void main(void) {\n${lines.join("")}}`);
  await page.locator("#source .view").evaluate((view) => view.scrollTo(0, view.scrollHeight));
  await word("1999").hover();
  assert.deepEqual(await marked("assembly"), ["pushi 1999"]);
  assert.ok((await page.locator(".row").count()) < 500);
});

test("a long line and a long message are wrapped, not cut off", async () => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await explore("wide.cm", `void main(void) { ${"output(1); ".repeat(30)} ${"x".repeat(150)}; }`);
  for (const part of [".has-error", ".remark", ".message"]) assert.ok(await isInSight(part), part);
  for (const view of await page.locator(".view:visible").all()) {
    assert.ok(await view.evaluate((it) => it.scrollWidth <= it.clientWidth));
  }
});

test("the page starts with a few panes, which can be resized and maximised", async () => {
  await explore("squares.cm", SQUARES, "1");
  const shown = ["Source", "Assembly", "Stack", "Input", "Output"];
  assert.deepEqual(await texts("section:visible h2"), shown);
  const before = await width("source");
  const { x, y } = await page.locator("main > .divider:visible").first().boundingBox();
  await page.mouse.move(x + 3, y + 100);
  await page.mouse.down();
  await page.mouse.move(x - 197, y + 100, { steps: 3 });
  await page.mouse.up();
  assert.ok(Math.abs(before - 200 - (await width("source"))) < 6);
  await page.locator("#assembly .maximise").click();
  assert.deepEqual(await texts("section:visible h2"), ["Assembly"]);
  assert.ok((await width("assembly")) > 1550);
  await press("Escape");
  assert.deepEqual(await texts("section:visible h2"), shown);
});

test("on a phone, a step shows its line and its values together", async () => {
  await page.setViewportSize({ width: 390, height: 740 });
  await explore("squares.cm", "\n".repeat(60) + SQUARES, "1");
  for (let line = 0; line < 6; line++) await page.locator("#line").click();
  for (const part of ["#source .current", "#stack .innermost", "#status"]) {
    assert.ok(await isInSight(part), part);
  }
});

test("the status line has the values, and the input shows how much is read", async () => {
  await explore("squares.cm", SQUARES, "3 😀4");
  assert.equal(await text("#input .note"), "0 of 5 read");
  await row("assembly", "jz endwhile1").dblclick();
  await press("ArrowRight", "ArrowRight");
  assert.equal(await text("#status"), "line 8 inf: 3 < 3 gives 0");
  await press("ArrowRight");
  assert.equal(await text("#status"), "line 8 jz: 0, so go to endwhile1");
  assert.deepEqual(await texts("#input .printed > *"), ["3", "😀4"]);
});

test("a step over a call stays in its function", async () => {
  await explore("squares.cm", SQUARES, "1");
  await word("square").last().dblclick();
  await press("n");
  assert.match(await text("#source .current"), /^10 output/);
});

test("the optimiser's passes can be turned through, and are linked to the source", async () => {
  await explore("fold.cm", "void main(void) { output(6 * 7); output(input() * 1); }", "5", ["-O"]);
  await press("9");
  await page.locator("#passes .added", { hasText: "42" }).first().hover();
  assert.match(await markedSource(), /6 ?\* ?7/);
  const next = page.locator("#passes").getByTitle("The next pass");
  while (await next.isEnabled()) await next.click();
  assert.match(await text("#passes .row"), /Stack code: \d+ instructions without -O/);
  await press("End");
  assert.equal(await text("#output .printed"), "42 5");
});

test("a matrix is drawn by rows", async () => {
  await explore("rows.at", "start() {\n atom m[2][3];\n m[1][2] <- 7;\n print(1);\n}");
  await word("print").dblclick();
  assert.deepEqual(await texts("#stack .matrix-row > .place"), ["[0]", "[1]"]);
  assert.deepEqual(await texts("#stack .matrix-row:last-child .value"), ["0", "0", "7"]);
});

test("in assembly, only the cells below `start` are globals", async () => {
  await explore("one.vm", "pushi 1 start pushi 2");
  await press("End");
  assert.deepEqual(await stack(), ["globals =1", "top level =2"]);
  await explore("none.vm", "start pushi 2");
  await press("End");
  assert.deepEqual(await stack(), ["top level =2"]);
});

test("a mark far along a line is in sight", async () => {
  await explore("wide.cm", `void main(void) { ${"output(1); ".repeat(30)} output(777); }`);
  await page.locator("#assembly .view").evaluate((view) => view.scrollTo(0, view.scrollHeight));
  await row("assembly", "pushi 777").hover();
  const [pane, mark] = [
    await page.locator("#source").boundingBox(),
    await word("777").boundingBox(),
  ];
  assert.ok(mark.x > pane.x && mark.x + mark.width < pane.x + pane.width);
});

test("arrays of rows lie on the heap", async () => {
  const program = `// dialect: cmc
    pushi 2 pushi 2 pushi 7 array 2 dup 1 load 1 pushi 9 store 0 alloc 1 pop 1`;
  await explore("rows.vm", program);
  await press("End");
  assert.deepEqual(await texts("#heap .value"), ["→ block 1", "→ block 2", "7", "7", "9", "7"]);
  await press("ArrowLeft");
  assert.equal(await page.locator("#heap .frame").count(), 4);
});

test("an example of each language plays to its end", async () => {
  const files = readdirSync(join(root, "programs")).filter((it) => !/\.(in|out|args|md)$/.test(it));
  const read = (name) => {
    const path = join(root, "programs", name);
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  };
  for (const [extension, name] of new Map(files.map((it) => [it.split(".").at(-1), it]))) {
    const beside = (other) => read(name.slice(0, -extension.length) + other);
    await explore(name, read(name), beside("in"), beside("args").split(/\s+/).filter(Boolean));
    await press("Shift+ArrowRight", "End");
    const printed = await page.locator("#output .printed").textContent();
    const isCut = (await text("#position")).includes("cut");
    assert.equal(printed, beside("out").slice(0, isCut ? printed.length : undefined), name);
  }
});
