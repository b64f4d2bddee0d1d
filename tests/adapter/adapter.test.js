// Microsoft's test client drives `cmc dap` as VS Code does. `CMC` names the program.

import assert from "node:assert/strict";
import { afterEach, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const inTests = (name) => fileURLToPath(new URL(`../debugger/${name}`, import.meta.url));
const multiples = { program: inTests("multiples.cm"), input: inTests("multiples.in") };
const thread = { threadId: 1 };
let client;

beforeEach(async () => {
  client = new DebugClient(process.env.CMC, "dap", "cmc");
  client.defaultTimeout = 60_000;
  await client.start();
});

afterEach(() => client.stop());

const launch = (args) => Promise.all([client.configurationSequence(), client.launch(args)]);

/** Gives the frames at the stop that an action leads to. */
async function stopAfter(action, reason, line) {
  const [trace] = await Promise.all([client.assertStoppedLocation(reason, { line }), action()]);
  return trace.body.stackFrames;
}

const move = (command, reason, line, more = {}) =>
  stopAfter(() => client.send(command, { ...thread, ...more }), reason, line);

const open = async ({ variablesReference }) =>
  (await client.variablesRequest({ variablesReference })).body.variables;

async function scope(frame, name) {
  const { scopes } = (await client.scopesRequest({ frameId: frame.id })).body;
  return scopes.find((it) => it.name === name);
}

const lines = (variables) => variables.map((it) => `${it.name} = ${it.value}`);

const evaluate = async (expression, frame) =>
  (await client.evaluateRequest({ expression, frameId: frame.id, context: "watch" })).body.result;

test("a program runs to its end, with its arguments and output", async () => {
  const [, , exited] = await Promise.all([
    launch({ program: inTests("../../programs/bezout.mpa"), args: ["240", "46"] }),
    client.assertOutput("stdout", "240 * -9 + 46 * 47 = 2\n"),
    client.waitForEvent("exited"),
    client.waitForEvent("terminated"),
  ]);
  assert.equal(exited.body.exitCode, 0);
});

test("a breakpoint shows the calls, arrays that open, and the stack", async () => {
  const stopped = await client.hitBreakpoint(multiples, { path: multiples.program, line: 10 });
  const [sum, main] = stopped[2].body.stackFrames;
  assert.deepEqual([sum.name, main.name, main.line], ["sum", "main", 25]);

  const locals = await open(await scope(sum, "Locals"));
  assert.deepEqual(lines(locals), ["a = [0, 7, 14, 21, 28]", "n = 5", "i = 0", "s = 0"]);
  assert.deepEqual(lines(await open(locals[0])).slice(3), ["[3] = 21", "[4] = 28"]);
  assert.deepEqual(lines(await open(await scope(main, "Locals"))), ["i = 5", "k = 7"]);
  assert.deepEqual(lines(await open(await scope(sum, "Stack"))).slice(1, 3), [
    "12 fp+0 i = 0",
    "11 fp-1 n = 5",
  ]);
  assert.equal(await evaluate("table[i - 1] + k", main), "35");
});

test("stepping goes both ways, by line and by instruction", async () => {
  await client.hitBreakpoint(multiples, { path: multiples.program, line: 25 });
  await move("next", "step", 26);
  await move("stepBack", "breakpoint", 25);
  const [entered] = await move("stepIn", "step", 8);
  const [further] = await move("stepIn", "step", 8, { granularity: "instruction" });
  const pc = (frame) => Number(frame.instructionPointerReference);
  assert.equal(pc(further), pc(entered) + 1);
  await move("stepOut", "step", 25);
  await move("reverseContinue", "breakpoint", 25);
  await move("reverseContinue", "entry", 19);
});

test("a condition chooses the stop, and a value that is set is used", async () => {
  await stopAfter(() => launch({ ...multiples, stopOnEntry: true }), "entry", 19);
  await client.setBreakpointsRequest({
    source: { path: multiples.program },
    breakpoints: [{ line: 10, condition: "i == 4" }],
  });
  const [sum] = await move("continue", "breakpoint", 10);
  const [array] = await open(await scope(sum, "Locals"));
  await client.setVariableRequest({ ...array, name: "[4]", value: "8" });
  const [exited] = await Promise.all([
    client.waitForEvent("exited"),
    client.assertOutput("stdout", "50\n-5\n"),
    client.continueRequest(thread),
  ]);
  assert.equal(exited.body.exitCode, 0);
});

test("a fault stops with its message", async () => {
  await stopAfter(() => launch(multiples), "exception", 30);
  const { body } = await client.exceptionInfoRequest(thread);
  assert.deepEqual([body.exceptionId, body.description], ["R0001", "division by zero"]);
  await move("stepBack", "step", 30);
});

test("input is asked for, and an endless loop is paused", async () => {
  await Promise.all([client.waitForEvent("inputNeeded"), launch({ program: inTests("ask.cm") })]);
  await Promise.all([
    client.assertOutput("stdout", "42\n"),
    client.evaluateRequest({ expression: "21", context: "repl" }),
  ]);
  const [main] = await move("pause", "pause");
  assert.equal(await evaluate("answer", main), "21");
});

test("assembly has cells for variables, and a disassembly", async () => {
  const program = inTests("square.vm");
  const stopped = await client.hitBreakpoint({ program }, { path: program, line: 13 });
  const [square] = stopped[2].body.stackFrames;
  assert.equal(square.name, "square");
  assert.deepEqual(lines(await open(await scope(square, "Globals"))), ["gp[0] = 6"]);
  assert.equal(lines(await open(await scope(square, "Stack")))[0], "2 fp-1 = 6");
  const memoryReference = square.instructionPointerReference;
  const { body } = await client.disassembleRequest({ memoryReference, instructionCount: 2 });
  assert.deepEqual(
    body.instructions.map((it) => it.instruction),
    ["pushl -1", "dup 1"],
  );
});

test("an unknown request and a wrong launch fail, and the adapter goes on", async () => {
  await assert.rejects(client.send("frobnicate"), /`frobnicate` is unknown/);
  await assert.rejects(client.launch({ program: inTests("missing.cm") }), /cannot read/);
  await client.launchRequest({ ...multiples, stopOnEntry: true });
  await stopAfter(() => client.configurationDoneRequest(), "entry", 19);
});
