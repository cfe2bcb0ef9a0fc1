import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { withPrevious } from "../../shared/decode/pairing.ts";
import { DIALECTS } from "../../shared/decode/registries/index.ts";
import { eventSchema } from "../../shared/event/schema.ts";
import { EVENT_TYPES } from "../../shared/event/types.ts";
import { decode, fixture } from "./frames.ts";

// After a change to the event, `npx vitest run test/decode/manual --update` writes these files again.

/** The input side of the definition is the one that allows unknown fields. */
const schema = z.toJSONSchema(eventSchema, { io: "input" });

function typeOf(field) {
  if (field.$ref) return field.$ref.split("/").pop();
  if (field.anyOf) return field.anyOf.map(typeOf).join(" or ");
  if (field.enum) return field.enum.map((value) => `"${value}"`).join(" or ");
  if (field.items) return `${typeOf(field.items)}[]`;
  if (!field.properties) return field.type;
  const members = Object.entries(field.properties).map(([name, each]) =>
    each.type === "string" ? name : `${name}: ${typeOf(each)}`,
  );
  return `{ ${members.join(", ")} }`;
}

const GENERATORS = {
  /** "Host besides Domain" leaves out the fields that the two have in common. */
  fields(names) {
    const [own, other] = names.split(" besides ").map((name) => schema.$defs[name]);
    const rows = Object.entries(own.properties)
      .filter(([key]) => !other?.properties[key])
      .map(([key, field]) => {
        const type = typeOf(field) === "string" ? "" : `: ${typeOf(field)}`;
        return `| \`${key}${type}\`${own.required?.includes(key) ? " (always)" : ""} | ${field.description ?? ""} |`;
      });
    return ["| Field | Holds |", "| --- | --- |", ...rows].join("\n");
  },
  example(name) {
    const [after, before] = name.split(" after ").map((each) => decode(fixture(each)));
    const event = before ? withPrevious(after, before) : after;
    const json = JSON.stringify({ ...event, data: { ...event.data, xml: "<?xml …" } }, null, 2);
    const short = (part) => (part.replace(/\s+/g, " ").length < 95 ? part.replace(/\s+/g, " ") : part);
    const folded = json
      .replace(/\{[^{}]*\}/g, short)
      .replace(/\[\n[^[\]]*\]/g, short)
      .replaceAll("[ ", "[")
      .replace(/(?<=\S) \]/g, "]");
    return `\`\`\`json\n${folded}\n\`\`\``;
  },
  registries() {
    const rows = DIALECTS.map(({ registry, rules = [], wordings = [], duties = [] }) => {
      const types = [...rules, ...wordings]
        .flatMap(({ type }) => type ?? [])
        .filter((type) => type !== "registry.message")
        .map((type) => type.split(".")[1]);
      const parts = [
        duties.some((duty) => duty.stage) && "verification",
        duties.some((duty) => duty.deadline) && "deadline",
      ];
      const stated = rules.some((rule) => rule.stated) ? ["plain statements"] : [];
      const cell = [...[...new Set(types)].sort(), ...stated, ...parts.filter(Boolean).map((part) => `**${part}**`)];
      return `| ${registry} | ${cell.join(", ")} |`;
    });
    return ["| Registry | Its own messages give |", "| --- | --- |", ...rows].join("\n");
  },
};

test("the JSON Schema is the event's definition", async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(resolve("docs/event.schema.json"));
});

test.each(["docs/events.md", "docs/registries.md"])("the generated parts of %s are up to date", async (page) => {
  const generated = readFileSync(page, "utf8").replace(
    /(<!-- generated (\w+) ?(.*?) -->)[\s\S]*?(<!-- end -->)/g,
    (_, start, generator, argument, end) => `${start}\n${GENERATORS[generator](argument)}\n${end}`,
  );
  await expect(generated).toMatchFileSnapshot(resolve(page));
});

test("the catalogue lists exactly the event types", () => {
  const [, catalogue] = readFileSync("docs/events.md", "utf8")
    .split(/^## /m)
    .find((part) => part.startsWith("Types"))
    .split("| --- | --- |");
  const listed = [...catalogue.matchAll(/^\| (`.*?`) \|/gm)].flatMap(([, cell]) => {
    const [first, ...rest] = cell.replaceAll("`", "").split(", ");
    const types = [first, ...rest.map((each) => (each.startsWith(".") ? first.replace(/\.\w+$/, each) : each))];
    return types.flatMap((type) => ["domain", "host", "contact"].map((kind) => type.replace("<o>", kind)));
  });
  expect([...new Set(listed)].sort()).toEqual(EVENT_TYPES);
});
