import { expect, test } from "vitest";
import { troubleOf } from "../../cli/console/trouble.ts";
import { NoMfaCode, NotInvoked } from "../../cli/target/target.ts";
import { BridgeError } from "../../shared/errors.ts";

const named = (name, message = "No.") => Object.assign(new Error(message), { name });

test.each([
  ["credentials", named("ExpiredTokenException")],
  ["credentials", named("InvalidAccessKeyId")],
  ["credentials", named("AccessDenied", "MultiFactorAuthentication failed")],
  ["credentials", new NotInvoked("Not run.").causedBy(named("TokenProviderError"))],
  ["credentials", new NoMfaCode()],
  ["no-history", new BridgeError("no-history", "In any words.")],
  ["other", named("AccessDeniedException")],
])("the page shows %s for %s", (kind, error) => {
  expect(troubleOf(error).kind).toBe(kind);
});

test.each(["ExpiredToken", "AccessDenied", "has no history yet", "MFA code"])(
  "an error that only quotes %j is left as it is",
  (words) => {
    const text = `No dead letter has the id ${words}.`;
    expect(troubleOf(new Error(text))).toEqual({ kind: "other", text });
  },
);
