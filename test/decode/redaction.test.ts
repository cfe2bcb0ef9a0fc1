import { expect, test } from "vitest";
import { masksForJson, quoteFrom, transferCodesIn } from "../../shared/decode/redaction/codes.ts";
import { redactText } from "../../shared/decode/redaction/redact.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { escapeText } from "../../shared/xml/scan.ts";
import { decode, poll, said } from "./frames.ts";
import { generatedFrames } from "./generated-frames.ts";
import { CODES, info, NEVER_SHOWN, RAW_PASSWORDS, SECRET, TOKENS, withPassword } from "./secret-frames.ts";
import { HARMLESS, MENTIONING, ODD_CODES, PLAIN_CODES, STATING } from "./secret-sentences.ts";

test.each(Object.entries(CODES))("a transfer code in %s is redacted unless the account reveals it", (_, frame) => {
  const [hidden, shown] = [decode(frame), decode(frame, { revealAuthInfo: true })];
  expect(JSON.stringify(hidden)).not.toContain(SECRET);
  expect(shown.data.xml).toBe(frame);
  expect(shown.id).toBe(hidden.id);
  expect(decode(hidden.data.xml).type).not.toBe("registry.unreadable");
});

test.each(Object.entries(NEVER_SHOWN))("the secret in %s is never shown", (_, frame) => {
  expect(JSON.stringify([decode(frame), decode(frame, { revealAuthInfo: true })])).not.toContain(SECRET);
});

test.each(Object.entries({ ...CODES, ...NEVER_SHOWN }))("the id gives no hold on the secret in %s", (_, frame) => {
  expect(decode(frame.replaceAll(SECRET, "Another9Guess")).id).toBe(decode(frame).id);
});

test("a revealed code is exact, and a redacted one leaves the rest of the frame alone", () => {
  const frame = info("<authInfo><pw>a  b&amp;C</pw></authInfo>");
  expect(decode(frame, { revealAuthInfo: true }).data.domain.authInfo).toBe("a  b&C");
  expect(decode(frame).data.domain.authInfo).toBe("[redacted]");
  expect(decode(frame).data.xml).toBe(frame.replace("a  b&amp;C", "[redacted]"));
});

test.each(HARMLESS)("%j holds no secret and is left alone", (text) => {
  expect(said(text).data.message.text).toBe(text);
});

test.each([
  ...STATING.map((sentence) => [sentence, [...ODD_CODES, ...PLAIN_CODES]]),
  ...MENTIONING.map((sentence) => [sentence, ODD_CODES]),
])("%j loses its secret, and nothing else", (sentence, codes) => {
  const expected = escapeText(sentence.replace(/\[§]|§/, "[redacted]"));
  for (const code of codes) {
    expect(said(sentence.replace("§", () => code)).data.xml, code).toBe(poll({ msg: expected }));
  }
});

test.each([
  ["an attribute", `<n text="New auth code for a.example: ${SECRET}"/>`],
  ["a JSON string", `<n>{"text":"We made ${SECRET} your\\nauth code","id":"aB3dE9xY"}</n>`],
  ["a JSON field beside the words", `<n>{"new":"${SECRET}","event":"authcode_changed","id":"aB3dE9xY"}</n>`],
  ["a JSON login", `<n>{"login":{"pw":"${SECRET}"}}</n>`],
  [
    "an entry beside the words",
    `<desc>New auth code</desc><entry name="result">${SECRET}</entry><entry name="roid">D4x7-EX</entry>`,
  ],
  ["an entry in another language", `<entry name="Autorisierungscode">${SECRET}</entry>`],
  ["an entry within an entry", `<entry name="authinfo"><entry>a</entry>${SECRET}</entry>`],
  ["a value after its label", `<label>Mot de passe</label><value>${SECRET}</value>`],
  ["HTML", `<p>Your auth code:<br/><b>${SECRET}</b></p>`],
  ["escaped HTML", `<n>&lt;p>Your auth code:&lt;/p>&lt;p>${SECRET}&lt;/p></n>`],
])("a secret in %s is hidden, and ids stay", (name, resData) => {
  const { type, data } = decode(poll({ resData }));
  expect(JSON.stringify(data)).not.toContain(SECRET);
  expect(type).toBe("registry.message");
  if (name !== "an entry within an entry") expect(data.xml).toBe(poll({ resData }).replace(SECRET, "[redacted]"));
});

test.each([
  ["New auth code for a.example: Hush-4711", "New auth code for a.example: Hush-4711"],
  ["Your EPP password has been reset to Hush-4711", "Your EPP password has been reset to [redacted]"],
  ["Auth code: Hush-4711, password: Mute-0815", "Auth code: Hush-4711, password: [redacted]"],
  ["Auth code changed. Mute-0815 is your new password", "Auth code changed. [redacted] is your new password"],
  ["Password and auth code follow. Mute-0815", "Password and auth code follow. [redacted]"],
])("with revealAuthInfo, %s shows its transfer code and no password", (text, shown) => {
  expect(said(text, { revealAuthInfo: true }).data.message.text).toBe(shown);
});

test("redaction leaves a frame readable, and leaves nothing to find a second time", () => {
  for (const frame of generatedFrames(600)) {
    if (!readFrame(Buffer.from(frame)).root) continue;
    expect(decode(frame).type, frame).not.toBe("registry.unreadable");
    expect(decode(frame, { revealAuthInfo: true }).type, frame).not.toBe("registry.unreadable");
  }
  for (const frame of Object.values(CODES)) expect(transferCodesIn(decode(frame))).toEqual([]);
});

test.each(Object.entries(CODES))("the finder tells what to mask for a code that is revealed in %s", (_, frame) => {
  const event = decode(frame, { revealAuthInfo: true });
  expect(masksForJson(Buffer.from(JSON.stringify(event))).join()).toContain(SECRET);
  expect(quoteFrom(event, event.data.message.text, 300)).not.toContain(SECRET);
});

test("the codes of an earlier state, of a look-up and of a very large event are masked too", () => {
  const event = decode(CODES["an entry"], { revealAuthInfo: true });
  const current = {
    domain: { authInfo: "Now-4712" },
    extra: { "a:": { entry: { "@name": "token", "#text": "Tok-4713" } } },
  };
  const data = { previous: { authInfo: "Old-4711" }, current, ...event.data };
  expect(transferCodesIn({ ...event, data })).toEqual([SECRET, "Old-4711", "Now-4712", "Tok-4713"]);
  const large = JSON.stringify({ ...event, data: { ...data, xml: data.xml + " ".repeat(2_000_000) } });
  expect(masksForJson(Buffer.from(large))).toEqual(expect.arrayContaining([SECRET, "Old-4711", "Now-4712"]));
});

test("a text that speaks of a secret and is too long to judge is withheld whole", () => {
  expect(said(`Auth code ${"and ".repeat(250_000)}${SECRET}`).data.message.text).toBe("[redacted]");
});

test("a secret that a text has named is hidden where the text repeats it", () => {
  expect(redactText("Auth code: sunshine. Give sunshine to nobody.")).toBe(
    "Auth code: [redacted]. Give [redacted] to nobody.",
  );
});

test("a key hides only the value that follows it", () => {
  const pairs = "<key>token</key><value>Hush-4711</value><key>colour</key><value>blue</value>";
  const frame = info(`<kv>${pairs}<key>token</key></kv><kv><value>green</value></kv>`);
  const { xml, extra } = decode(frame).data;
  expect(xml).toBe(frame.replace("Hush-4711", "[redacted]"));
  expect(Object.values(extra)[0].infData.kv.map(({ value }) => value)).toEqual([["[redacted]", "blue"], "green"]);
});

test("an authInfo that equals the domain's name does not take the name with it", () => {
  expect(decode(info("<authInfo><pw>a.example</pw></authInfo>")).data.domain.name).toBe("a.example");
});

test.each(["registrarPassword", "tempPW", "transferAuthInfo", "transfer_pw", "passphrase"])(
  "<%s> is a secret",
  (name) => {
    const event = decode(poll({ resData: `<notice><${name}>Hush-4711</${name}></notice>` }));
    expect(JSON.stringify(event)).not.toContain("Hush-4711");
  },
);

test.each([
  "authInfo for domain [a1.example]: Hush-4711",
  "authInfo for a1.example [Hush-4711]",
  "a1.example has authcode Hush-4711",
  'New password "Hush-4711" for a1.example',
  "The token for a1.example is Hush-4711",
])("%s loses its secret and keeps its name", (msg) => {
  const event = decode(poll({ msg }));
  expect(JSON.stringify(event)).not.toContain("Hush-4711");
  expect(event.data.message.text).toContain("a1.example");
});

test.each(Object.entries(TOKENS))("a verification token in %s is never shown", (_, frame) => {
  const events = [decode(frame), decode(frame, { revealAuthInfo: true })];
  expect(JSON.stringify(events)).not.toContain(SECRET);
  expect(events[1].id).toBe(events[0].id);
});

test.each(RAW_PASSWORDS)("the unescaped password %s is repaired, redacted, and exact when revealed", (password) => {
  const event = decode(withPassword(password));
  expect(event.data.domain).toEqual({ name: "a.example", authInfo: "[redacted]", sponsor: "me" });
  expect(event.data.warnings).toEqual(['A "<" inside a password was read as text.']);
  expect(JSON.stringify(event)).not.toContain(SECRET);
  expect(decode(withPassword(password), { revealAuthInfo: true }).data.domain.authInfo).toBe(password);
});

test("a password without its end tag does not swallow what follows", () => {
  expect(decode(info("<pw>a<clID>me</clID><pw>b</pw>")).type).toBe("registry.unreadable");
});
