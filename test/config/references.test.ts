// { "env": … } and { "file": … } in the secrets file.
import { renameSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { editSecretsFile, readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { newSigningSecret } from "../../shared/webhook/sign.ts";
import { makeFolder, startProject } from "../support/cli.ts";
import { deploy } from "../support/deployment.ts";

const SECRETS = "epp-bridge.secrets.json";
const [OLD, NEW] = [newSigningSecret(), newSigningSecret()];
afterEach(() => vi.unstubAllEnvs());

function secretsFile(content, files = {}) {
  const folder = makeFolder();
  for (const [name, text] of Object.entries({ [SECRETS]: content, ...files })) folder.write(name, text);
  const file = join(folder.path, SECRETS);
  return Object.assign(folder, { file, source: secretsFromFile(file) });
}

test("a reference stands for any text, at any depth, and is read at each use", async () => {
  vi.stubEnv("SIGNING", OLD);
  vi.stubEnv("TOKEN", "Bearer abc\n");
  const oauth2 = { tokenUrl: "https://id.example/token", clientId: "us" };
  const app = { signingSecrets: [NEW, { env: "SIGNING" }], headers: { env: { env: "TOKEN" } } };
  using folder = secretsFile(
    { endpoints: { app: { ...app, oauth2: { ...oauth2, clientSecret: { file: "client" } } } } },
    { client: " with spaces \r\n" },
  );
  const expected = {
    signingSecrets: [NEW, OLD],
    headers: { env: "Bearer abc" },
    oauth2: { ...oauth2, clientSecret: " with spaces" },
  };
  expect(await folder.source("endpoint", "app")).toEqual(expected);
  expect(readSecretsFile(folder.file).endpoints.app).toEqual(expected);
  folder.write("client", Buffer.from("\uFEFFfrom PowerShell\r\n", "utf16le"));
  expect((await folder.source("endpoint", "app")).oauth2.clientSecret).toBe("from PowerShell");
});

test.each(["env", "file"])("a lone header named %s is still a header", async (name) => {
  using folder = secretsFile({ endpoints: { app: { headers: { [name]: "PATH" } } } });
  expect(await folder.source("endpoint", "app")).toEqual({ headers: { [name]: "PATH" } });
});

test.each([
  [{ env: "NOT_THERE" }, "the environment variable NOT_THERE is not set"],
  [{ env: "toString" }, "the environment variable toString is not set"],
  [{ file: "missing" }, "missing does not exist"],
  [{ file: "empty" }, "the file empty is empty"],
  [{ file: "." }, "can't be read (EISDIR)"],
  ...[{ ENV: "A" }, { env: "A", default: "b" }, { env: "A", file: "b" }, { file: null }, { env: " " }].map((slip) => [
    slip,
    'a reference is { "env": "NAME" } or { "file": "PATH" }, with no other key',
  ]),
])("%j fails its own entry alone, and is not written over", async (password, cause) => {
  const good = { clientId: "a", password: "b" };
  using folder = secretsFile({ accounts: { bad: { clientId: "a", password }, good } }, { empty: "\n" });
  await expect(folder.source("account", "bad")).rejects.toThrow(/accounts\.bad\.password: /);
  await expect(folder.source("account", "bad")).rejects.toThrow(cause);
  expect(await folder.source("account", "good")).toEqual(good);
  expect(readSecretsFile(folder.file).accounts).toEqual({ good });
  expect(() => editSecretsFile(folder.file, ["accounts", "bad"], good)).toThrow(cause);
});

test("an edit keeps each reference, may drop one from a list, and otherwise refuses", () => {
  vi.stubEnv("NEW", NEW);
  const app = { signingSecrets: [{ env: "NEW" }, { file: "old" }], url: { file: "url" }, ca: { file: "ca.der" } };
  using folder = secretsFile({ endpoints: { app } }, { old: OLD, url: "https://a.example/" });
  const read = readSecretsFile(folder.file).endpoints.app;
  const edit = (changes) => editSecretsFile(folder.file, ["endpoints", "app"], { ...read, ...changes });
  edit({ signingSecrets: [NEW], headers: { a: "b" } });
  const edited = { endpoints: { app: { ...app, signingSecrets: [{ env: "NEW" }], headers: { a: "b" } } } };
  expect(JSON.parse(folder.read(SECRETS))).toEqual(edited);

  expect(() => edit({})).toThrow(/signingSecrets in .* comes from the environment variable NEW/);
  for (const url of ["https://b.example/", undefined])
    expect(() => edit({ signingSecrets: [NEW], url })).toThrow(/endpoints\.app\.url in .* comes from the file url/);
  expect(JSON.parse(folder.read(SECRETS))).toEqual(edited);
});

test("the commands push what references stand for, and change nothing anywhere if they would have to rewrite one", async () => {
  await using project = await startProject();
  await using stack = await deploy(project);
  const { main } = project.secrets.accounts;
  const plain = { ...main };
  Object.assign(project.env, { PASSWORD: main.password, SIGNING: project.receiver.signingSecret, CA: main.ca });
  project.write("key.pem", main.key);
  Object.assign(main, { password: { env: "PASSWORD" }, key: { file: "key.pem" }, ca: { env: "CA" } });
  project.secrets.endpoints.app.signingSecrets = [{ env: "SIGNING" }];
  project.save();
  expect((await project.run("secrets", "push")).status).toBe(0);
  expect(JSON.parse(stack.aws.secrets.get("epp-bridge/account/main/secret"))).toEqual(plain);

  const state = () => [project.read(SECRETS), [...stack.aws.secrets], project.server.connections];
  const before = state();
  const rotate = (...args) => project.run("secrets", "rotate", ...args);
  expect(await Promise.all([rotate("--account", "main", "--yes"), rotate("--endpoint", "app")])).toMatchObject([
    { status: 2, stderr: expect.stringMatching(/Nothing was changed: accounts\.main\.password .* variable PASSWORD/) },
    { status: 2, stderr: expect.stringMatching(/Nothing was changed: endpoints\.app\.signingSecrets .* SIGNING/) },
  ]);
  expect(state()).toEqual(before);

  // A name this long leaves no room for that of the file's draft, so that not even root can rewrite it.
  main.password = plain.password;
  project.save();
  const unwritable = "x".repeat(250);
  renameSync(join(project.path, SECRETS), join(project.path, unwritable));
  expect(await rotate("--account", "main", "--yes", "--secrets", unwritable)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Nothing was sent to the registry.*ENAMETOOLONG/),
  });
  project.save();
  expect(state().slice(1)).toEqual(before.slice(1));

  expect((await rotate("--account", "main", "--yes")).status).toBe(0);
  const { password } = project.registry.credentials;
  expect(JSON.parse(project.read(SECRETS)).accounts.main).toEqual({ ...main, password });
});
