// The bytes of a file or of stdin, as they were before any compression.
import { createReadStream } from "node:fs";
import { BridgeError, codeOf, unreadableFile } from "../../shared/errors.ts";

interface Source {
  /** More than the wanted length, unless that is all. */
  head: Buffer[];
  /** Begins with the head, and empties it. */
  chunks: AsyncIterable<Buffer>;
}

export async function openSource(file: string, headLength: number): Promise<Source> {
  return peek(contentOf(file), headLength);
}

async function* contentOf(file: string): AsyncGenerator<Buffer> {
  try {
    const { head, chunks } = await peek(file === "-" ? process.stdin : createReadStream(file), 1);
    if (Buffer.concat(head, 2).toString("hex") !== "1f8b") return yield* chunks;
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    yield* pipeline(chunks, createGunzip({ chunkSize: 65_536 }), () => undefined);
  } catch (error) {
    if (codeOf(error)?.startsWith("Z_"))
      throw new BridgeError("usage", `${file} is a damaged or unfinished gzip file.`);
    throw unreadableFile(file, error);
  }
}

async function peek(stream: AsyncIterable<Buffer>, length: number): Promise<Source> {
  const rest = stream[Symbol.asyncIterator]();
  const head: Buffer[] = [];
  for (let size = 0; size <= length; ) {
    const { done, value } = await rest.next();
    if (done) break;
    head.push(value);
    size += value.length;
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let chunk = head.shift(); chunk; chunk = head.shift()) yield chunk;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { head, chunks: chunks() };
}
