import { describeError } from "../../shared/errors.ts";

/** Gives what `use` gives, or undefined if history can't be used. */
export type OptionalHistory = <T>(use: () => Promise<T>) => Promise<T | undefined>;

/**
 * The commands of the first release must work on its stack, which has no table, and under its policy, which grants
 * none. So at the first failure they say so, and go on without history.
 */
export function optionalHistory(onNotice: (text: string) => void): OptionalHistory {
  let isUsable = true;
  return async (use) => {
    try {
      return isUsable ? await use() : undefined;
    } catch (error) {
      if (isUsable) onNotice(`Going on without history: ${causeAndAdvice(error)}`);
      isUsable = false;
      return undefined;
    }
  };
}

/** The same for the list of queues, by which endpoints that are no longer configured are found. */
export function goOnWithoutRemoved(onNotice: (text: string) => void): (error: unknown) => never[] {
  return (error) => {
    onNotice(`Not looking for events of removed endpoints: ${causeAndAdvice(error)}`);
    return [];
  };
}

function causeAndAdvice(error: unknown): string {
  const isDenied = error instanceof Error && error.name.startsWith("AccessDenied");
  const advice = isDenied ? " docs/operator-policy.json has the rights that it needs." : "";
  return describeError(error).replace(/\.?$/, ".") + advice;
}
