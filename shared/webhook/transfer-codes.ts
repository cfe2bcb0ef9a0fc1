export { masksForJson as transferCodesIn } from "../decode/redaction/codes.ts";
