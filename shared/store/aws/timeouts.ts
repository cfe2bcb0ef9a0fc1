export { SDK_TIMEOUTS } from "./store.ts";
