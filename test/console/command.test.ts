// `console` and `demo --console` as a user starts them. No real browser is ever on their PATH.
import { chmodSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { browserTest, openPage } from "./browser.ts";
import { clientOf } from "./console.ts";

async function serve(folder, ...args) {
  folder.env.PATH = folder.path;
  const run = folder.start([...args, "--json"]);
  await expect.poll(() => run.stdout !== "" || run.status !== undefined).toBe(true);
  expect(run.stdout, run.stderr).toMatch(/^\{"url":"http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{32}"\}\n$/);
  const stop = () => run.child.kill("SIGINT") && run.done;
  return { ...clientOf(run.rows()[0].url), run, stop };
}

test("console opens its address unless told not to, names a port in use, and ends at Ctrl-C", async () => {
  await using project = await startProject();
  mkdirSync(join(project.path, "data"));
  const lonely = await serve(project, "console", "--data-dir", "data");
  await expect.poll(() => lonely.run.stderr).toContain("Could not open a browser");
  expect((await lonely.api("/overview")).problems[0].text).toBe("The bridge is not running.");
  const { port } = new URL(lonely.url);
  const second = await project.local("console", "--port", port, "--no-open");
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining(`Port ${port} is in use`)]);
  expect((await lonely.stop()).status).toBe(0);

  for (const opener of ["xdg-open", "open"]) {
    project.write(opener, '#!/bin/sh\necho "$1" >> opened\n');
    chmodSync(join(project.path, opener), 0o755);
  }
  await (await serve(project, "console", "--data-dir", "data", "--no-open")).stop();
  const site = await serve(project, "console", "--data-dir", "data");
  await expect.poll(() => existsSync(join(project.path, "opened")) && project.read("opened")).toBe(`${site.url}\n`);
});

test("demo --console has a month of traffic, dead letters that can be redriven, and new events", async () => {
  using folder = makeFolder();
  folder.env.TMPDIR = folder.path;
  const startedAt = new Date().toISOString();
  const { api, stop } = await serve(folder, "demo", "--console", "--no-open");
  const { problems } = await api("/overview");
  expect(problems.map(({ endpoint, section }) => `${endpoint} ${section}`).sort()).toEqual([
    "billing dead-letters",
    "crm failing-deliveries",
  ]);
  expect(new Set((await api("/activity?hours=720")).map(({ hour }) => hour.slice(0, 10))).size).toBeGreaterThan(29);
  for (const type of ["domain.transfer.approved", "domain.auto_renewed", "domain.deleted", "account.balance_low"]) {
    expect((await api(`/events?type=${type}`)).rows[0].type).toBe(type);
  }
  const { rows } = await api("/events?object=harbour.example&endpoint=legal");
  expect((await api(`/events/${rows[0].id}`)).content.changes).toHaveLength(2);

  const ids = (await api("/dead-letters/read", {})).result.groups.flatMap(({ letters }) => letters.map(({ id }) => id));
  expect(await api("/dead-letters/redrive", [{ endpoint: "billing", ids }])).toEqual({ result: ids.length });
  const billing = async () => (await api("/overview")).endpoints.find(({ endpoint }) => endpoint === "billing");
  await expect.poll(billing).toMatchObject({ state: "active", waiting: 0, deadLetters: 0 });
  await expect.poll(async () => (await api(`/events?since=${startedAt}`)).rows.length).toBeGreaterThan(0);
  expect((await stop()).status).toBe(0);
  expect(readdirSync(folder.path)).toEqual([]);
});

browserTest("on AWS, the console recovers from expired credentials, and from a stack without history", async () => {
  await using project = await startProject();
  const Variables = { ARCHIVE_BUCKET: "archive", QUEUE_URL_PREFIX: "http://127.0.0.1/0/" };
  const answers = { lambda: { Environment: { Variables } }, s3: {}, sqs: { Attributes: {} }, dynamodb: { Items: [] } };
  let validKey = "monday";
  const aws = createServer((request, response) => {
    const [, key, service] = /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)/.exec(request.resume().headers.authorization);
    if (key === validKey && request.url.includes("/pause.json"))
      return response.writeHead(404).end("<Error><Code>NoSuchKey</Code></Error>");
    if (key === validKey) return response.end(JSON.stringify(answers[service]));
    const refusal = JSON.stringify({ __type: "ExpiredTokenException", message: "The token has expired." });
    response.writeHead(400).end(service === "s3" ? "<Error><Code>ExpiredToken</Code></Error>" : refusal);
  });
  await using stack = new AsyncDisposableStack();
  const { port } = stack.adopt(await listenOnLoopback(aws), (listener) => listener.close());
  const logIn = () => project.write("keys", `[default]\naws_access_key_id=${validKey}\naws_secret_access_key=unused\n`);
  logIn();
  project.env = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_REGION: "eu-north-1",
    AWS_SHARED_CREDENTIALS_FILE: join(project.path, "keys"),
  };
  const site = await serve(project, "console", "--no-open");
  const page = await openPage(site.url);
  await page.getByRole("heading", { name: "No history yet" }).waitFor();
  await page.sees("Last good poll");
  Variables.HISTORY_TABLE = "history";
  await page.link("Events").click();
  await page.sees("No events yet");

  validKey = "tuesday";
  await page.reload();
  await page.sees("Log in to AWS again");
  logIn();
  await page.sees("No events yet");
});
