// What an endpoint and its secret may name. Nothing here connects.
import { expect, test } from "vitest";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { parseConfig } from "../../shared/config/schema.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";

const MAIL = { format: "email", from: "epp@a.example", to: ["ops@a.example"] };
const PRIVATE = "http://app:8000/hook";
const oauth2 = { tokenUrl: "http://login:8080/token", clientId: "a", clientSecret: "hunter2" };

async function read(app, secret) {
  const { endpoints } = parseConfig({ accounts: {}, endpoints: { app } });
  return endpointSecret(async () => ({ signingSecrets: [newSigningSecret()], ...secret }), "app", endpoints.app);
}

test.each([
  [{ url: PRIVATE }, {}, "endpoints.app.url"],
  [{}, { url: PRIVATE }, "endpoint app: url"],
  [{ url: "https://app.example/" }, { oauth2 }, "endpoint app: oauth2.tokenUrl"],
])("http:// in %j and %j needs allowHttp", async (endpoint, secret, place) => {
  await expect(read(endpoint, secret)).rejects.toThrow(`${place}: must be an https:// URL (without allowHttp,`);
  expect(await read({ ...endpoint, allowHttp: true }, secret)).toMatchObject(secret);
});

test.each(["root@localhost", "o'brien+epp@bücher.example", "Jörg <j@a.example>", '"Desk, Domains" <d@a.example>'])(
  "%s is a mailbox",
  async (mailbox) => {
    const secret = { url: "smtps://[::1]" };
    expect(await read({ ...MAIL, from: mailbox, to: [mailbox] }, secret)).toMatchObject(secret);
  },
);

test.each([
  [{ url: "ftp://app/", allowHttp: true }, {}, "url: must be an https:// or http:// URL"],
  [{ url: "http://a:hunter2@app/", allowHttp: true }, {}, "must not hold credentials"],
  [{ format: "email" }, {}, 'to: required with "format": "email"; endpoints.app.from: required'],
  [{ to: MAIL.to }, {}, 'to: needs "format": "email"'],
  [{ ...MAIL, to: [] }, {}, "endpoints.app.to: Too small"],
  [{ ...MAIL, to: ["a@a.example, b@a.example"] }, {}, "to.0: must be one address"],
  [{ ...MAIL, from: "A\r\nBcc: b <a@a.example>" }, {}, "from: must be one address"],
  [{ ...MAIL, url: "smtp://a:hunter2@mail.example" }, {}, "url: a mail server's URL belongs in the endpoint's secret"],
  [MAIL, {}, "url: required"],
  [MAIL, { url: "https://mail.example/hunter2" }, "url: must be smtp://"],
  [MAIL, { url: "smtp://a:4711/hunter2@mail.example" }, "percent-encoded"],
  [MAIL, { url: "smtp://hunter2@mail.example" }, "needs both USER and PASSWORD"],
  [MAIL, { url: "smtp://mail.example", oauth2 }, "oauth2: not for mail"],
  [{}, { url: "smtp://a:hunter2@mail.example" }, '"format": "email"'],
  [{}, { url: "https://app.example/", proxy: "ftp://a:hunter2@proxy.example" }, "proxy: must be http://"],
])("%j with %j is refused without quoting a secret", async (endpoint, secret, message) => {
  const error = await read(endpoint, secret).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain("hunter2");
});
