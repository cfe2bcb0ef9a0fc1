import type { Log, LogFields } from "../../shared/lambda/runtime.ts";
import { printJson, printLine } from "./output.ts";

export function logTo(write: (level: keyof Log, message: string, fields: LogFields) => void): Log {
  return {
    info: (message, fields) => write("info", message, fields),
    warn: (message, fields) => write("warn", message, fields),
    error: (message, fields) => write("error", message, fields),
  };
}

export const SILENT: Log = logTo(() => undefined);

/** With --json, lines of the shape that the Lambdas log. */
export function terminalLog(json: boolean | undefined): Log {
  return logTo((level, message, fields) => {
    const timestamp = new Date().toISOString();
    if (json) return printJson({ level: level.toUpperCase(), message, timestamp, ...fields });
    const details = Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
    printLine(`${timestamp} ${level.toUpperCase().padEnd(5)} ${message}  ${details.join(" ")}`);
  });
}
