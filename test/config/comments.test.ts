import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { editJson } from "../../shared/config/json-edit.ts";
import { parseJson } from "../../shared/config/json-file.ts";
import { parseConfig, readConfigFile } from "../../shared/config/schema.ts";
import { editSecretsFile, readSecretsFile } from "../../shared/config/secrets-file.ts";
import { makeFolder } from "../support/cli.ts";

const SECRETS = `// Ask Operations before you change this.
{
  "accounts": {
    "main": {
      "clientId": "a", /* not the portal's */
      "password": "b//c" // since May
    },
  },
}
`;

test("both files may have comments and trailing commas", () => {
  using folder = makeFolder();
  folder.write("secrets.json", SECRETS);
  folder.write(
    "config.json",
    '{"accounts": {"main": {"host": "a.example",}}, /* one */ "endpoints": {"app": {"url": "https://b.example/"}},} // end',
  );
  expect(readSecretsFile(join(folder.path, "secrets.json")).accounts.main.password).toBe("b//c");
  expect(readConfigFile(join(folder.path, "config.json")).endpoints.app.url).toBe("https://b.example/");
});

test("an edit keeps the comments, the group's access and a link, and leaves no draft", () => {
  using folder = makeFolder();
  const [real, link] = ["real.json", "link.json"].map((name) => join(folder.path, name));
  folder.write("real.json", SECRETS);
  chmodSync(real, 0o644);
  symlinkSync(real, link);
  editSecretsFile(link, ["accounts", "main", "ca"], "ca.pem");
  expect(folder.read("real.json")).toBe(SECRETS.replace('" // since May', '", // since May\n      "ca": "ca.pem"'));
  editSecretsFile(link, ["accounts", "main", "ca"], undefined);
  expect(folder.read("real.json")).toBe(SECRETS);
  expect([statSync(real).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([0o640, true]);
  expect(readdirSync(folder.path)).toHaveLength(2);
});

test.each([
  ['["a"]', ["b", "a"], '["b", "a"]'],
  ['["b", "a"]', ["b"], '["b"]'],
  ['[ // newest first\r\n\t"a", // May\r\n]', ["b", "a"], '[ // newest first\r\n\t"b",\r\n\t"a", // May\r\n]'],
  ['[\n  "b", // June\n  // May\n  "a"\n]', ["b"], '[\n  "b" // June\n  // May\n]'],
])("the list %j becomes %j with each comment in its place", (before, value, after) => {
  expect(editJson(`{"list": ${before}}`, ["list"], value)).toBe(`{"list": ${after}}`);
});

test("whatever the layout, an edit gives the value asked for and keeps every comment", async () => {
  const word = fc.constantFrom("a", "b", "c", "//", "/*", '",');
  const entry = fc.dictionary(word, fc.oneof(word, fc.array(word)), { noNullPrototype: true });
  const gaps = fc.array(fc.constantFrom("", " ", "\n  ", "\r\n", " // note, ]\n", "/* note\n} */"), { minLength: 7 });
  await fc.assert(
    fc.property(
      fc.array(word),
      entry,
      gaps,
      fc.boolean(),
      fc.array(word),
      entry,
      (list, map, gap, comma, ...wanted) => {
        let used = 0;
        const spaced = (text) => gap[used++ % gap.length] + text + gap[used++ % gap.length];
        const members = (texts) => texts.map(spaced).join(",") + spaced(comma && texts.length > 0 ? "," : "");
        const pairs = Object.entries(map).map((pair) => pair.map((part) => JSON.stringify(part)).join(":"));
        const text = `{"list": [${members(list.map((each) => JSON.stringify(each)))}], "map": {${members(pairs)}}}`;
        const edited = editJson(editJson(text, ["list"], wanted[0]), ["map"], wanted[1]);
        expect(parseJson(editJson(edited, ["new", "key"], 1), "file")).toEqual({
          list: wanted[0],
          map: wanted[1],
          new: { key: 1 },
        });
        expect(edited.match(/note/g)).toEqual(text.match(/note/g));
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ["hots", "host"],
  ["timeout", "timeoutSeconds"],
  ["hostname", "host"],
  ["poll_interval_seconds", "pollIntervalSeconds"],
])("the unknown key %s gets %s", (typed, meant) => {
  const config = { accounts: { main: { host: "a.example", [typed]: 1 } }, endpoints: {} };
  expect(() => parseConfig(config)).toThrow(`accounts.main.${typed}: unknown key (did you mean "${meant}"?)`);
});

test("unknown keys of the secrets file get the nearest too, and __proto__ is no way in", () => {
  using folder = makeFolder();
  folder.write(
    "secrets.json",
    '{"acounts": {}, "accounts": {"main": {"pasword": "", "__proto__": {"clientId": "a"}}}}',
  );
  const read = () => readSecretsFile(join(folder.path, "secrets.json"));
  for (const fault of ['mean "accounts"', 'mean "password"', "clientId: required"]) expect(read).toThrow(fault);
});
