import { redactText } from "./redact.ts";

export const redactLabelled = (text: string, _policy: object): string => redactText(text);
