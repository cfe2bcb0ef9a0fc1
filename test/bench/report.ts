const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `atLeast` or `atMost` is the target for ours divided by the baseline. */
export function report(work, unit, ours, baseline, { atLeast, atMost }) {
  const ratio = ours / baseline;
  const met = atLeast ? ratio >= atLeast : ratio <= atMost;
  const verdict = (atLeast ?? atMost) ? `, target ${atLeast ?? atMost}: ${met ? "met" : "MISSED"}` : "";
  const against = `baseline ${baseline?.toFixed(2)}, ${ratio.toFixed(3)} times${verdict}`;
  console.log(`${work}: ${ours.toFixed(2)} ${unit}${baseline ? `; ${against}` : ""}`);
}

/** Runs the contenders in turns, so that a change in the machine's load meets them all. Gives each one's median. */
export async function inTurns(rounds, contenders) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of contenders.entries()) results[index].push(await measure());
  }
  return results.map(median);
}
