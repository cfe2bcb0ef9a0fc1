export type { EppBridgeConfig } from "../shared/config/schema.ts";
export { EppBridge, type EppBridgeProps } from "./stack/epp-bridge.ts";
