import { globSync, readFileSync } from "node:fs";
import { SaxesParser } from "saxes";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { packagePath } from "../../shared/package-path.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { inTurns, report } from "./report.ts";

export async function decode() {
  const folder = process.env.EPP_CORPUS ? `${process.env.EPP_CORPUS}/frames` : packagePath("test/fixtures/frames");
  const frames = globSync(`${folder}/**/*.xml`).map((file) => readFileSync(file));
  const rateOf = (work) => () => {
    let done = 0;
    const startedAt = performance.now();
    for (; performance.now() - startedAt < 400; done += frames.length) frames.forEach(work);
    return (done * 1000) / (performance.now() - startedAt);
  };
  const bare = (xmlns) => (frame) => {
    const parser = new SaxesParser({ xmlns });
    parser.on("error", () => undefined);
    parser.write(frame.toString()).close();
  };
  const options = { account: "bench", receivedAt: new Date() };
  const toJson = (frame) => JSON.stringify(decodeFrame(readFrame(frame), options));
  const [ours, withNamespaces, without] = await inTurns(11, [toJson, bare(true), bare(false)].map(rateOf));
  report(
    `Frame to event JSON (${frames.length} frames), against saxes resolving namespaces`,
    "frames/s",
    ours,
    withNamespaces,
    { atLeast: 0.33 },
  );
  report("Frame to event JSON, against saxes ignoring namespaces", "frames/s", ours, without, { atLeast: 0.33 });
}
