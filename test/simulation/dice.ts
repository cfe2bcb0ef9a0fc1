import { hash } from "node:crypto";

/** Seeded chance. Each `stream` has a sequence of its own, so a seed gives it the same faults however the others interleave. */
export function makeDice(seed) {
  const draws = new Map();
  const injected = new Map();
  function roll(stream) {
    draws.set(stream, (draws.get(stream) ?? 0) + 1);
    return hash("sha1", `${seed} ${stream} ${draws.get(stream)}`, "buffer").readUInt32BE() / 2 ** 32;
  }
  return {
    roll,
    injected,
    /** One of `chances`' keys, each with its probability, or undefined. */
    fault(stream, chances) {
      let rest = roll(stream);
      const fault = Object.keys(chances).find((name) => {
        rest -= chances[name];
        return rest < 0;
      });
      if (fault) injected.set(`${stream}: ${fault}`, (injected.get(`${stream}: ${fault}`) ?? 0) + 1);
      return fault;
    },
  };
}
