import { execFileSync } from "node:child_process";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { EVENT_COLUMNS, toCsv } from "../../cli/operations/csv.ts";
import { startProject } from "../support/cli.ts";
import { transfer } from "../support/payloads.ts";

/** Python's reader of Excel's dialect is the independent one. */
function read(csv, delimiter = ",") {
  const script =
    "import csv,io,json,sys; print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer,'utf-8-sig',newline=''),delimiter=sys.argv[1]))))";
  return JSON.parse(execFileSync("python3", ["-c", script, delimiter], { input: csv }));
}

const rowWith = (fields) => ({
  id: "evt_1",
  receivedAt: "2026-03-01T08:30:15.123Z",
  account: "main",
  type: "domain.updated",
  objects: [],
  summary: "",
  deliveries: [],
  ...fields,
});

test("a table has a byte-order mark, Windows line ends, and times and ids that Excel leaves right", () => {
  const rows = [
    rowWith({ objects: [{ id: "xn--mnchen-3ya.example" }], summary: 'Say "grüezi",\nplease' }),
    rowWith({ objects: [{ id: "00123" }], deliveries: [{ endpoint: "app", state: "dead", outcome: "HTTP 410" }] }),
  ];
  expect(toCsv(EVENT_COLUMNS, rows, {})).toBe(
    "\uFEFFid,receivedAt (UTC),account,type,objects,unicode,summary,deliveries\r\n" +
      'evt_1,2026-03-01 08:30:15,main,domain.updated,xn--mnchen-3ya.example,münchen.example,"Say ""grüezi"", please",\r\n' +
      "evt_1,2026-03-01 08:30:15,main,domain.updated,'00123,,,app: dead (HTTP 410)\r\n",
  );
});

test.each([",", ";"])(
  "outside text makes no formula and no row, whichever delimiter Excel expects of %s",
  async (delimiter) => {
    const unit = fc.constantFrom(...'=+-@,;" \t\r\n\u001b＝a1');
    const texts = await fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 1, numRuns: 2000 });
    const rows = texts.map((text) => rowWith({ summary: text, objects: [{ id: text }] }));
    const csv = toCsv(EVENT_COLUMNS, rows, { delimiter });
    expect(read(csv, delimiter).map((cells) => cells.length)).toEqual(Array(2001).fill(8));
    for (const expected of [",", ";"])
      expect(read(csv, expected).flatMap((cells) => cells.filter((cell) => /^[=+\-@＝\t\r]/.test(cell)))).toEqual([]);
  },
);

test("a cell that is too long for Excel says that it was cut", () => {
  const objects = Array.from({ length: 20_000 }, (_, index) => ({ id: `d${index}.example` }));
  const [, cells] = read(toCsv(EVENT_COLUMNS, [rowWith({ objects })], {}));
  expect(cells[4].length).toBeLessThan(32_768);
  expect(cells[4]).toMatch(/^d0\.example, d1\.example.*cut to fit the cell\), 20000 in all$/);
});

test("--csv lists all that match, and says so when --limit cuts it short", async () => {
  await using project = await startProject();
  for (let index = 0; index < 52; index++) project.registry.add(`${index}`, transfer(`d${index}.example`));
  project.receiver.onRequest = ({ event }, response) =>
    event.data.message.text === "7" ? !response.writeHead(410).end("gone;=1+1") : 204;
  await project.local("run", "--until-idle");
  const { receivedAt } = (await project.local("dlq", "list", "--json")).rows()[0];
  const day = ["--since", receivedAt.slice(0, 10), "--until", receivedAt.slice(0, 10)];
  const [all, cut, letters, replayed, both] = await Promise.all([
    project.local("events", "list", "--csv"),
    project.local("events", "list", "--csv", "--limit", "2", ...day),
    project.local("dlq", "list", "--delimiter", ";", "--object", "https://d7.example/"),
    project.local("replay", "--dry-run", "--json", "--object", " d7.example ", ...day),
    project.local("dlq", "list", "--csv", "--json"),
  ]);
  expect([read(all.stdout).length, all.stderr]).toEqual([53, ""]);
  expect([read(cut.stdout).length, cut.stderr]).toEqual([3, "There are earlier ones. --limit 0 shows all.\n"]);
  expect(read(letters.stdout, ";").map((cells) => [cells[4], cells.at(-1)])).toEqual([
    ["objects", "reason"],
    ["d7.example", "HTTP 410: gone;'=1+1"],
  ]);
  expect(replayed.rows()).toHaveLength(1);
  expect(both).toMatchObject({ status: 2, stdout: "" });
});
