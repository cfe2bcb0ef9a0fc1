// A password change from the secrets file to the registry, with a fault at each step.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkPassword, makePassword } from "../../cli/secrets/new-password.ts";
import { PasswordPlaces } from "../../cli/secrets/password-places.ts";
import { changePassword } from "../../cli/secrets/rotate-password.ts";
import { localFunctions } from "../../infra/local/functions.ts";
import { readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { LOGIN_SECURITY } from "../../shared/epp/commands.ts";
import { readState } from "../../shared/store/state.ts";
import { makeFolder } from "../support/cli.ts";
import { startWorld } from "../support/world.ts";

const OLD = "s3cret<&>pass";
const NEW = "n3w<&>Secret";
const isChange = ({ xml }) => xml.includes("<newPW>");

/** `world.fault` takes the place of the server's `onCommand`. `world.refusals` counts failed logins. */
async function start() {
  const world = await startWorld();
  const folder = makeFolder();
  const file = join(folder.path, "secrets.json");
  folder.write("secrets.json", { accounts: { main: world.server.secret } });
  world.runtime.secrets = secretsFromFile(file);
  const places = new PasswordPlaces("main", file, undefined);
  const { poller } = localFunctions(world.runtime);
  const close = world[Symbol.asyncDispose];
  world.refusals = 0;
  world.server.onCommand = async (command, wire) => {
    if (await world.fault?.(command, wire)) return true;
    const reply = wire.answer();
    if (reply.includes('code="2200"')) world.refusals++;
    return wire.send(reply);
  };
  return Object.assign(world, {
    places,
    poller,
    rotate: async (password = NEW, invoke = poller) =>
      changePassword({ poller: invoke }, places, "main", await places.read(), password),
    stored() {
      const { password, newPassword } = readSecretsFile(file).accounts.main;
      return [password, newPassword].filter(Boolean);
    },
    refuse: (command, wire, code) => wire.send(world.registry.response(command, code)),
    [Symbol.asyncDispose]: () => close().finally(folder[Symbol.dispose]),
  });
}

test.each([NEW, "a new password of more than sixteen characters"])(
  "%s is stored, sent and then tried",
  async (password) => {
    await using world = await start();
    const seen = [];
    world.fault = (command) => void (isChange(command) && seen.push(world.stored()));
    const requests = [];
    const invoke = (request) => requests.push(request) && world.poller(request);
    expect(await world.rotate(password, invoke)).toEqual({ outcome: "changed" });
    expect([seen, world.stored(), world.registry.credentials.password]).toEqual([
      [[OLD, password]],
      [password],
      password,
    ]);
    expect(world.server.verbs()).toEqual(["login", "logout", "login", "logout"]);
    expect(await world.poll()).toMatchObject({ drained: true });
    expect(world.refusals).toBe(0);
    const published = JSON.stringify([requests, world.logs, await readState(world.store, "main", "login")]);
    for (const secret of [OLD, password]) expect(published).not.toContain(secret);
  },
);

describe("the bridge carries on, and the next command finishes the change, after", () => {
  const crash = () => Promise.reject(new Error("killed"));
  const onChange = (act) => (world) => {
    world.fault = (command, wire) => isChange(command) && act(wire, command, world);
  };
  const FAULTS = {
    "a crash before the poller is asked": () => crash,
    "a crash after the poller has answered": (world) => (request) => world.poller(request).then(crash),
    "a crash of the poller just after it sent the change": (world) => () => {
      world.registry.credentials.password = NEW;
      return crash();
    },
    "a change that never arrives": onChange((wire) => wire.cut()),
    "a lost reply, and then an outage": onChange((wire, _, world) => {
      world.fault = (command, next) => world.refuse(command, next, 2400);
      return wire.answer() && wire.cut();
    }),
    "a registry that accepts <newPW> and ignores it": onChange((wire, command, world) =>
      world.refuse(command, wire, 1000),
    ),
  };

  test.each(Object.keys(FAULTS))("%s", async (fault) => {
    await using world = await start();
    expect(await world.rotate(NEW, FAULTS[fault](world))).toMatchObject({ outcome: "unknown" });
    expect(world.stored()).toEqual([OLD, NEW]);
    world.fault = undefined;
    for (let run = 0; run < 3; run++) expect(await world.poll()).toMatchObject({ drained: true });
    expect((await world.poller({ action: "check", account: "main" })).warnings[0]).toMatch(/secrets rotate/);
    expect(world.refusals).toBeLessThanOrEqual(1);

    world.refusals = 0;
    expect(await world.rotate()).toEqual({ outcome: "changed" });
    expect([world.stored(), world.registry.credentials.password]).toEqual([[NEW], NEW]);
    expect(world.refusals).toBeLessThanOrEqual(1);
  });
});

test.each([
  ["is lost", (_, wire) => wire.cut()],
  ["is not EPP", (_, wire) => wire.send("<html/>")],
  ["is a session limit that looks like a refusal", (command, wire, world) => world.refuse(command, wire, 2501)],
  ["is an error", (command, wire, world) => world.refuse(command, wire, 2400)],
])("a change whose reply %s is found to have worked", async (_, reply) => {
  await using world = await start();
  world.fault = (command, wire) => isChange(command) && wire.answer() && reply(command, wire, world);
  expect(await world.rotate()).toEqual({ outcome: "changed" });
  expect(world.stored()).toEqual([NEW]);
  expect(world.refusals).toBeLessThanOrEqual(1);
});

test("a poll that has read the secret before a whole change costs one refusal, and succeeds", async () => {
  await using world = await start();
  world.fault = async () => {
    world.fault = undefined;
    await world.rotate();
  };
  expect(await world.poll()).toMatchObject({ drained: true });
  expect([world.stored(), world.refusals]).toEqual([[NEW], 1]);
});

test.each(["before", "after"])("a poll just %s the registry makes the change succeeds", async (when) => {
  await using world = await start();
  const polls = [];
  world.fault = async (command, wire) => {
    if (!isChange(command)) return false;
    const reply = when === "after" && wire.answer();
    polls.push(await world.poll());
    return reply && wire.send(reply);
  };
  expect(await world.rotate()).toEqual({ outcome: "changed" });
  expect([polls, world.refusals]).toMatchObject([[{ drained: true }], when === "after" ? 1 : 0]);
});

test("two passwords that are both refused share the hour's three tries, and the command gets one more for each", async () => {
  await using world = await start();
  await world.places.write({ newPassword: NEW });
  world.registry.credentials.password = "from-the-portal";
  for (let run = 0; run < 4; run++) expect(await world.poll()).toMatchObject({ errorKind: "login" });
  expect(world.refusals).toBe(3);

  expect(await world.rotate()).toEqual({ outcome: "unknown", text: expect.stringContaining("portal") });
  expect(await world.rotate()).toEqual({ outcome: "unknown", text: expect.stringContaining("Not logging in") });
  expect([world.stored(), world.refusals]).toEqual([[OLD, NEW], 5]);
});

describe("a resumed change whose new password is refused", () => {
  const event = '<event type="newPW" level="error">Too simple</event>';
  const AS_RFC_8807 = `<extension><loginSecData xmlns="${LOGIN_SECURITY}">${event}</loginSecData></extension>`;
  const ANSWERS = [
    ["as in RFC 8807 4.1", 2200, AS_RFC_8807],
    ["by a bare 2200", 2200, ""],
    ["by 2501", 2501, ""],
    ["by 2306", 2306, ""],
  ];
  async function resumed(code, content) {
    const world = await start();
    await world.places.write({ newPassword: NEW });
    world.fault = (command, wire) => isChange(command) && wire.send(world.registry.response(command, code, content));
    return world;
  }

  test.each(ANSWERS)("%s ends with the old one, and no advice to reset it", async (_, code, content) => {
    await using world = await resumed(code, content);
    const { outcome, text } = await world.rotate();
    expect([outcome, world.stored()]).toEqual(["unchanged", [OLD]]);
    expect(text).toMatch(/new password.*rules/);
    expect(text).not.toMatch(/reset|portal/);
    expect(await world.poll()).toMatchObject({ drained: true });
  });

  test.each(ANSWERS)("%s does not stop polling if the command dies", async (_, code, content) => {
    await using world = await resumed(code, content);
    await world.rotate(NEW, (request) => world.poller(request).then(() => Promise.reject(new Error("killed"))));
    expect(world.stored()).toEqual([OLD, NEW]);
    expect(await world.poll()).toMatchObject({ drained: true });
  });

  test("while logins are held back points to a forced check, which ends the hold", async () => {
    await using world = await resumed(2200, "");
    world.registry.credentials.password = "not yet listed";
    for (let run = 0; run < 2; run++) await world.poll();
    world.registry.credentials.password = OLD;
    expect((await world.rotate()).text).toContain("check --force --account main");
    expect(await world.poller({ action: "check", account: "main", force: true })).toMatchObject({ ok: true });
    expect(await world.rotate()).toMatchObject({ outcome: "unchanged" });
  });

  test("is forgotten although the old one has expired, so that another can be tried", async () => {
    await using world = await resumed(2200, AS_RFC_8807);
    world.registry.credentials.password = "expired";
    expect(await world.rotate()).toEqual({ outcome: "unchanged", text: expect.stringContaining("Too simple") });
  });
});

test.each([2103, 2306, 2307])("a new password that holds is kept while every login gets %i", async (code) => {
  await using world = await start();
  await world.places.write({ newPassword: NEW });
  world.registry.credentials.password = NEW;
  world.fault = (command, wire) => world.refuse(command, wire, code);
  expect(await world.rotate()).toEqual({ outcome: "unknown", text: expect.not.stringContaining("reset") });
  expect(world.stored()).toEqual([OLD, NEW]);
});

test("an expired password is changed, although its logins are being held back", async () => {
  await using world = await start();
  world.fault = (command, wire) =>
    world.registry.credentials.password === OLD && !isChange(command) && world.refuse(command, wire, 2200);
  for (let run = 0; run < 3; run++) await world.poll();
  expect(await world.rotate()).toEqual({ outcome: "changed" });
  expect(await world.poll()).toMatchObject({ drained: true });
});

describe("the old password stays alone", () => {
  test("when the registry refuses the new one, which it may echo", async () => {
    await using world = await start();
    const echo = (command) =>
      world.registry.response(command, 2306).replace("Error", /<newPW>(.*)<\/newPW>/.exec(command.xml)[1]);
    world.fault = (command, wire) => isChange(command) && wire.send(echo(command));
    expect(await world.rotate()).toEqual({
      outcome: "unchanged",
      text: expect.stringMatching(/2306 "\[redacted\]".*rules/),
    });
    expect([world.stored(), world.server.count("login")]).toEqual([[OLD], 1]);
  });

  test.each([
    ["the old one is wrong", ({ registry }) => (registry.credentials.password = "other"), NEW, /2200/, 1],
    ["the registry is away", ({ server }) => server.halt(), NEW, /No greeting/, 0],
    ["a long one needs RFC 8807", ({ registry }) => (registry.extensions = []), NEW + NEW, /over 16 characters/, 0],
  ])("when %s", async (_, arrange, password, text, logins) => {
    await using world = await start();
    arrange(world);
    expect(await world.rotate(password)).toEqual({ outcome: "unchanged", text: expect.stringMatching(text) });
    expect([world.stored(), world.server.count("login")]).toEqual([[OLD], logins]);
  });
});

test("the poller waits for a secret that lags, and sends no other password than the one meant", async () => {
  await using world = await start();
  const source = world.runtime.secrets;
  const lagging = [{ ...world.server.secret, newPassword: "someone-else's" }];
  const { poller } = localFunctions({ ...world.runtime, secrets: async (...args) => lagging.pop() ?? source(...args) });
  expect(await world.rotate(NEW, poller)).toEqual({ outcome: "changed" });
  expect(world.server.commands.filter(isChange)).toHaveLength(1);
});

test("a password that the bridge makes fits the usual rules", () => {
  const passwords = new Set(Array.from({ length: 200 }, makePassword));
  expect(passwords.size).toBe(200);
  for (const password of passwords)
    for (const rule of [/^[A-Za-z][\w!*.-]{15}$/, /[A-Z].*[A-Z]/, /[a-z].*[a-z]/, /\d.*\d/, /[\W_].*[\W_]/])
      expect(password).toMatch(rule);
});

test.each([undefined, "short", " padded", "two  spaces", "with\ttab", "[LOGIN-SECURITY]", OLD])(
  "%j is no new password",
  (text) => {
    expect(() => checkPassword(text, OLD)).toThrow("Nothing was changed");
  },
);
