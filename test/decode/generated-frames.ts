// Frames with secrets in every kind of place, whole and damaged. The same on every run: their ids are pinned.
import { poll } from "./frames.ts";

const NAMES = "pw authInfo d:pw newPW token auth authCode transfer-code password login loginSec trnData".split(" ");
const OTHERS = "a name key value entry ext triggerCode b code".split(" ");
const WORDS = [
  ..."authInfo password token pw UDAI TRIGGERCODE Passwort is for of : = a.example Zq7xKw42 Hush-4711 sunshine".split(
    " ",
  ),
  ...["auth code", "new domain password", "set to", "\n", "[redacted]", '"a b"', "'Zq7xKw42'", "[Zq7xKw42]", "é😀"],
  ...[
    "{",
    "}",
    ",",
    '"authInfo":',
    '"login":',
    '"name":"token","value":',
    '\\"pw\\":\\"Zq7xKw42\\"',
    "null",
    "\\u003cpw>",
  ],
];
const DAMAGE = ["", "<", ">", "&", '"', "<pw>", "</pw>", "<![CDATA[", "<!--", "&#112;w", "\0", '<!ENTITY e "x">'];

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

export function* generatedFrames(count: number, seed = 15) {
  let state = seed;
  const below = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  const pick = (list) => list[below(list.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);
  const text = () => some(7, () => pick(WORDS) + pick([" ", " ", " ", ""])).join("");
  const attribute = (name) => ` ${name}="${below(2) ? pick(NAMES) : escaped(text())}"`;
  const element = (depth) => {
    const name = pick(below(2) ? NAMES : OTHERS);
    const attributes = [...new Set(some(2, () => pick([...OTHERS, "roid", "pw"])))].map(attribute).join("");
    return `<${name}${attributes}>${content(depth + 1)}</${name}>`;
  };
  const content = (depth) =>
    some(depth > 3 ? 1 : 3, () => {
      const kind = depth > 3 ? 0 : below(10);
      if (kind < 3) return escaped(text());
      if (kind < 6) return element(depth);
      if (kind < 7) return `<key>${pick(NAMES)}</key><value>${content(depth + 1)}</value>`;
      if (kind < 8) return escaped(element(depth));
      return kind < 9 ? `<![CDATA[${text()}${element(3)}]]>` : `<!-- ${text()} -->`;
    }).join("");
  for (let made = 0; made < count; made++) {
    const frame = poll({ msg: content(1), resData: element(0) });
    const at = 150 + below(frame.length - 150);
    yield below(3) ? frame : frame.slice(0, at) + pick(DAMAGE) + (below(5) ? frame.slice(at + below(9)) : "");
  }
}
