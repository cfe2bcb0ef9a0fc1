// RFC 5734 §4: each frame starts with its length in bytes, these four included, in network byte order.
import { BridgeError } from "../errors.ts";

const HEADER_BYTES = 4;
export const MAX_FRAME_BYTES = 16 * 1024 * 1024;

export function encodeFrame(xml: string | Uint8Array): Buffer {
  const frame = Buffer.concat([Buffer.alloc(HEADER_BYTES), Buffer.from(xml)]);
  frame.writeUInt32BE(frame.length);
  return frame;
}

/** The frames in a stream, however it is cut into chunks. It reads no further ahead than one chunk. */
export async function* splitFrames(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const header = Buffer.alloc(HEADER_BYTES);
  let target: Buffer = header;
  let filled = 0;
  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length; ) {
      const copied = chunk.copy(target, filled, offset);
      offset += copied;
      filled += copied;
      if (filled < target.length) break;
      if (target !== header) yield target;
      target = target === header ? Buffer.allocUnsafe(bodyLength(header)) : header;
      filled = 0;
    }
  }
}

function bodyLength(header: Buffer): number {
  const length = header.readUInt32BE();
  if (header.toString("latin1") === "HTTP") {
    throw new BridgeError(
      "protocol",
      'The server answered in HTTP. For EPP over HTTPS (.it, .pl), set "transport": "https".',
    );
  }
  if (length <= HEADER_BYTES)
    throw new BridgeError("protocol", `The server sent a frame length of ${length}, which is not EPP.`);
  if (length - HEADER_BYTES > MAX_FRAME_BYTES) throw frameTooLarge(`${length} bytes`);
  return length - HEADER_BYTES;
}

export function frameTooLarge(size: string): BridgeError {
  return new BridgeError(
    "protocol",
    `The server sent a frame of ${size}; the limit is 16 MiB. If it is an EPP server, ask the registry to hand over that message another way and remove it.`,
  );
}
