import { once } from "node:events";
import { createServer, Socket } from "node:net";
import * as fc from "fast-check";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { sampleEvent } from "../../cli/samples/sample.ts";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { endpointSchema } from "../../shared/config/endpoint-schema.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { flowOf } from "../../shared/lambda/settings.ts";
import { toRecord } from "../../shared/store/aws/messages.ts";
import { reasonOf } from "../../shared/webhook/attempt.ts";
import { senderFor } from "../../shared/webhook/post.ts";
import { slackBody } from "../../shared/webhook/slack.ts";
import { hasMailServer, startMailServer } from "../support/mail-server.ts";
import { transfer } from "../support/payloads.ts";
import { isInstalled, PROXIES, PROXY_ADDRESS, startProxy } from "../support/proxies.ts";
import { startWorld } from "../support/world.ts";

const MAIL = { url: undefined, format: "email", from: '"Desk, Domains" <epp@bücher.example>', to: ["ops@a.example"] };
const EVENT = sampleEvent("domain.transfer.requested", { account: "main" });
const bytesOf = (event) => Buffer.from(JSON.stringify(event));

async function send(secret, settings, event = EVENT) {
  const endpoint = endpointSchema.parse({ ...MAIL, ...settings });
  return senderFor(endpoint, await endpointSecret(async () => secret, "app", endpoint))(event.id, bytesOf(event));
}

/** For what aiosmtpd won't do. Gives its address. */
async function startRaw(onSocket) {
  const { port, close } = await listenOnLoopback(
    createServer((socket) => onSocket(socket.on("error", () => undefined))),
  );
  onTestFinished(close);
  return `127.0.0.1:${port}`;
}

describe.runIf(hasMailServer)("with aiosmtpd", () => {
  let server = null;
  beforeAll(async () => {
    server = await startMailServer();
  });
  afterAll(() => server[Symbol.asyncDispose]());
  beforeEach(() => {
    server.mails.length = 0;
  });
  async function mails(amount) {
    await expect.poll(() => server.mails).toHaveLength(amount);
    return server.mails.splice(0);
  }

  test.each([
    ["plain", false],
    ["starttls", true],
    ["smtps", true],
  ])("a mail by %s says what a chat message says", async (way, isProtected) => {
    expect(await send(server[way])).toEqual({ ok: true, outcome: "SMTP 250", status: 250 });
    const { text } = JSON.parse(slackBody(bytesOf(EVENT)));
    expect(await mails(1)).toMatchObject([
      {
        from: "epp@xn--bcher-kva.example",
        to: ["ops@a.example"],
        tls: isProtected,
        loggedIn: isProtected,
        text: `${text}\n`,
        headers: {
          From: '"Desk, Domains" <epp@xn--bcher-kva.example>',
          Subject: text.split("\n")[0],
          "Message-ID": `<${EVENT.id}@xn--bcher-kva.example>`,
          "Auto-Submitted": "auto-generated",
        },
      },
    ]);
  });

  test("a revealed transfer code stays out of a mail", async () => {
    const event = sampleEvent("registry.message", { account: "main" });
    event.data.message.text = "Please use Zq9k4Wx7pL as the transfer code.";
    await send(server.plain, {}, event);
    expect((await mails(1))[0].text).toMatch(/^Text: Please use \[redacted\] as/im);
  });

  test("outside text adds no header, recipient or line, and does not end the mail", async () => {
    const pieces = [
      "\r\n",
      "\n",
      "\r",
      "Bcc: x@b.example",
      "\r\n.\r\n",
      " =?utf-8?q?=0ABcc:_x?= ",
      "\u2028",
      "ü",
      "\0",
      "x".repeat(90),
    ];
    const outside = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(outside, async (text) => {
      const data = { account: "main", message: { text }, xml: "", objects: [{ type: "domain", id: `a${text}` }] };
      await send(server.plain, {}, { ...EVENT, type: "registry.message", data });
      const [mail] = await mails(1);
      expect(Object.keys(mail.headers).toSorted().join(" ")).toBe(
        "Auto-Submitted Content-Transfer-Encoding Content-Type Date From MIME-Version Message-ID Subject To",
      );
      expect([mail.to, /[\r\n]/.test(mail.headers.Subject)]).toEqual([["ops@a.example"], false]);
      expect(mail.headers.Subject.replaceAll(" ", "")).toBe(mail.text.split("\n")[0].replaceAll(" ", ""));
      expect(mail.text).toMatch(/^.+\nAccount: main\n(Text:.*\n)?Event: .+\n$/);
    });
    await fc.assert(property, { seed: 1, numRuns: 25, examples: pieces.map((piece) => [piece]) });
  });

  test.each([
    [["gone@a.example"], "SMTP 550: gone@a.example: 5.1.1 No such user", true],
    [["spam@a.example"], "SMTP 554: 5.7.1 Looks like 5.7.1 spam", true],
    [["grey@a.example"], "SMTP 451: grey@a.example: 4.7.1 Try again later", undefined],
    [
      ["gone@b.example", "grey@b.example"],
      "SMTP 451: gone@b.example: 5.1.1 No such user; grey@b.example: 4.7.1 Try again later",
      undefined,
    ],
    [["hang@a.example"], "no response within 0.5 s", undefined],
  ])("for %j, %s", async (to, reason, hopeless) => {
    const attempt = await send(server.plain, { to, timeoutSeconds: to[0].startsWith("hang") ? 0.5 : 15 });
    expect([reasonOf(attempt), attempt.hopeless]).toEqual([reason, hopeless]);
  });

  test.each([
    ["a wrong password", ["4711", "4712"], "SMTP 535 (login): 5.7.8 Not [redacted] ([redacted])"],
    ["no login", [/\/\/.*@/, "//"], "SMTP 530 (login): 5.7.0 Authentication required"],
  ])("%s is the secret's trouble, and makes no dead letter", async (_, change, reason) => {
    const attempt = await send({ ...server.starttls, url: server.starttls.url.replace(...change) });
    expect([reasonOf(attempt), attempt.cause, attempt.hopeless]).toEqual([reason, "secret", undefined]);
  });

  test.each(["starttls", "smtps"])("by %s, a certificate from an unknown CA gets no mail", async (way) => {
    expect(await send({ url: server[way].url })).toEqual({
      ok: false,
      outcome: expect.stringContaining("certificate"),
    });
  });

  test("beyond loopback, a server without STARTTLS gets no mail", async () => {
    // This name is not known as loopback's, though it leads there.
    const attempt = await send({ url: server.plain.url.replace("127.0.0.1", "2130706433") }, { allowHttp: true });
    expect([attempt.outcome, attempt.hopeless]).toEqual(["SMTP 454 (STARTTLS is required)", undefined]);
  });

  test.each(PROXIES.filter(isInstalled))("mail goes through %s", async (program) => {
    const proxy = await startProxy(program, { credentials: true });
    onTestFinished(proxy.stop);
    for (const way of ["plain", "starttls", "smtps"]) {
      expect(await send({ ...server[way], proxy: proxy.url })).toMatchObject({ ok: true });
      expect(await mails(1)).toMatchObject([{ peer: PROXY_ADDRESS, tls: way !== "plain" }]);
    }
    expect(await send({ ...server.plain, proxy: proxy.url.replace("4711", "4712") })).toMatchObject({
      outcome: expect.stringMatching(/^the proxy wants other credentials/),
      cause: "proxy",
    });
  });

  test("a retry goes only to those who lack the mail, under the same id, and a refused one makes a dead letter", async () => {
    const to = ["ops@a.example", "grey@c.example", "gone@c.example"];
    await using world = await startWorld({ endpoints: { app: { ...MAIL, to } } });
    world.secrets.endpoint = server.starttls;
    world.registry.add("transfer", transfer("a.example"));
    await world.poll();
    // So that no batch rests after its mail.
    world.stop.abort();
    const [event] = await world.store.queues.receive("app", 1);
    for (const receiveCount of [1, 2])
      await world.functions.delivery({ Records: [toRecord({ ...event, receiveCount }, world.config.name, "app")] });
    const [first, second] = await mails(2);
    expect([first.to, second.to]).toEqual([["ops@a.example"], ["grey@c.example"]]);
    expect(second.headers["Message-ID"]).toBe(first.headers["Message-ID"]);
    expect(await world.takeLetters()).toMatchObject([
      { reason: "SMTP 550: sent only to ops@a.example, grey@c.example; gone@c.example: 5.1.1 No such user" },
    ]);
    expect(await world.store.history.deliveries(JSON.parse(event.body).id)).toMatchObject([
      { state: "dead", attempts: 2 },
    ]);
  });
});

test("a 5xx greeting is about the server, and makes no dead letter", async () => {
  const attempt = await send({ url: `smtp://${await startRaw((socket) => socket.end("554 No service\r\n"))}` });
  expect([reasonOf(attempt), attempt.hopeless]).toEqual(["SMTP 554: No service", undefined]);
});

test("a server that drips a greeting without end is left at the deadline", async () => {
  let closed = null;
  const address = await startRaw((socket) => {
    const timer = setInterval(() => socket.write("220-wait\r\n"), 20);
    closed = new Promise((resolve) => socket.resume().on("close", () => resolve(clearInterval(timer))));
  });
  expect(await send({ url: `smtp://${address}` }, { timeoutSeconds: 0.3 })).toMatchObject({
    outcome: "no response within 0.3 s",
  });
  await closed;
});

test("a greeting that comes with the SOCKS proxy's own reply is heard", async () => {
  const address = await startRaw(async (socket) => {
    for (const reply of ["\x05\0", "\x05\0\0\x01\0\0\0\0\0\x01421 Too busy\r\n"]) {
      await once(socket, "data");
      socket.write(reply, "latin1");
    }
  });
  expect(reasonOf(await send({ url: "smtp://localhost", proxy: `socks5://${address}` }))).toBe("SMTP 421: Too busy");
});

test("in Lambda, a port 25 that does not answer is explained", async () => {
  const { port, close } = await listenOnLoopback(createServer());
  await close();
  vi.stubEnv("AWS_LAMBDA_FUNCTION_NAME", "delivery");
  const connect = Socket.prototype.connect;
  const rerouted = vi.spyOn(Socket.prototype, "connect").mockImplementation(function () {
    return connect.call(this, port, "127.0.0.1");
  });
  onTestFinished(() => [rerouted.mockRestore(), vi.unstubAllEnvs()]);
  const refused = `connect ECONNREFUSED [redacted]:${port}`;
  expect((await send({ url: "smtp://127.0.0.1:25" })).outcome).toBe(
    `${refused} (Lambda blocks port 25: use 587 or 465)`,
  );
  expect((await send({ url: "smtp://127.0.0.1" })).outcome).toBe(refused);
});

test("a backlog goes at a chat's pace", () => {
  expect(flowOf(endpointSchema.parse(MAIL))).toEqual({ batches: 2, batchSize: 1, restMs: 2000 });
});
