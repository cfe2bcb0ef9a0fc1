import { isUtf8 } from "node:buffer";
import { replaceEach } from "./splicer.ts";

const DECLARED = /^(\s{0,99}<\?xml\s[^>]{0,99}?encoding\s{0,9}=\s{0,9}["'])([\w.:-]{1,40})/;
const UTF8 = new TextDecoder();

/** The text of a frame. Its declaration then says UTF-8, so that the text can be stored and read again. */
export function decodeText(bytes: Uint8Array, warnings: string[]): string {
  const wide = utf16Order(bytes);
  const text = (wide ? new TextDecoder(wide) : UTF8).decode(bytes);
  const valid = !wide && isUtf8(bytes);
  const label = DECLARED.exec(text)?.[2];
  const declared = label && !/^(utf|ucs|unicode)/i.test(label) ? label : undefined;
  // Legacy text is almost never valid UTF-8 by chance, so the bytes outrank the declaration.
  if (valid && declared && text.length < bytes.length) warnings.push(`The frame declares ${declared} but is UTF-8.`);
  const decoded = wide || valid ? text : decodeLegacy(bytes, declared, warnings);
  return label && label !== "UTF-8" && label !== "utf-8" ? decoded.replace(DECLARED, "$1UTF-8") : decoded;
}

/** By the byte-order mark, or by the zero half of the first character (XML 1.0, appendix F). */
export function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

function decodeLegacy(bytes: Uint8Array, declared: string | undefined, warnings: string[]): string {
  try {
    if (declared) return new TextDecoder(declared).decode(bytes);
  } catch {
    warnings.push(`The frame declares the unknown encoding ${declared}.`);
  }
  warnings.push("The frame has bytes that are not UTF-8; they were read as Latin-1.");
  const latin1 = new TextDecoder("windows-1252");
  if (!/[^\0-\x7f\ufffd]/.test(UTF8.decode(bytes))) return latin1.decode(bytes).replace(/^\xef\xbb\xbf/, "");
  // Some characters are UTF-8 and some are not, as when a UTF-8 template is filled from an older database.
  const raw = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  return replaceEach(raw, /[\x80-\xff]+/g, ({ index, 0: { length } }) => {
    const value = bytes.subarray(index, index + length);
    return (isUtf8(value) ? UTF8 : latin1).decode(value);
  });
}
