// Each contender runs in a worker of its own, so that V8 optimises saxes for that use alone.
import { once } from "node:events";
import { globSync, readFileSync } from "node:fs";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { SaxesParser } from "saxes";
import { decodeFrame } from "../../shared/decode/decode.ts";
import { packagePath } from "../../shared/system/files.ts";
import { readFrame } from "../../shared/xml/frame.ts";
import { inTurns, report } from "./report.ts";

const folder = process.env.EPP_CORPUS ? `${process.env.EPP_CORPUS}/frames` : packagePath("test/fixtures/frames");
const frames = globSync(`${folder}/**/*.xml`).map((file) => readFileSync(file));
const options = { account: "bench", receivedAt: new Date() };

const bare = (xmlns) => (frame) => {
  const parser = new SaxesParser({ xmlns });
  parser.on("error", () => undefined);
  parser.write(frame.toString()).close();
};
const CONTENDERS = [(frame) => JSON.stringify(decodeFrame(readFrame(frame), options)), bare(true), bare(false)];

parentPort?.on("message", () => {
  let done = 0;
  const startedAt = performance.now();
  for (; performance.now() - startedAt < 100; done += frames.length) frames.forEach(CONTENDERS[workerData]);
  parentPort.postMessage((done * 1000) / (performance.now() - startedAt));
});

export async function decode() {
  const workers = CONTENDERS.map((_, index) => new Worker(import.meta.filename, { workerData: index }));
  const rateOf = (worker) => async () => {
    worker.postMessage("go");
    return (await once(worker, "message"))[0];
  };
  const [ours, withNamespaces, without] = await inTurns(61, workers.map(rateOf));
  await Promise.all(workers.map((worker) => worker.terminate()));
  const work = `Frame to event JSON, ${frames.length} frames, against saxes`;
  report(`${work} resolving namespaces`, "frames/s", ours, withNamespaces, { atLeast: 0.4 });
  report(`${work} ignoring namespaces`, "frames/s", ours, without, { atLeast: 0.33 });
}
