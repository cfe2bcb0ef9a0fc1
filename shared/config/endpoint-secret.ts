// The Lambdas load this, and zod/mini starts faster.
import * as z from "zod/mini";
import { BridgeError } from "../errors.ts";
import { proxySchema } from "../system/proxy.ts";
import { tlsFields } from "./certificate.ts";
import { isMailUrl, mailUrlFault, urlFault } from "./endpoint-addresses.ts";
import type { Endpoint } from "./schema.ts";
import { matching, readSecret, type SecretSource } from "./secrets.ts";

const RESERVED_HEADER = /^(webhook-(id|timestamp|signature)|content-(type|length)|transfer-encoding|host|connection)$/i;

/** A `whsk_` key is the 32 bytes of an Ed25519 seed, or those and the public key, as libsodium writes it. */
export const signingSecretSchema = matching(
  /^(whsec_[A-Za-z0-9+/]{22,}={0,2}|whsk_([A-Za-z0-9+/]{43}=?|[A-Za-z0-9+/]{86}(==)?))$/,
  "must be whsec_ and at least 16 bytes in base64, or whsk_ and an Ed25519 private key in base64",
);
const headerName = matching(/^[\w!#$%&'*+.^`|~-]+$/, "is not a header name").check(
  z.refine((name) => !RESERVED_HEADER.test(name), "is set by the bridge"),
);
const filled = z.string().check(z.minLength(1, "must not be empty"));
const faultless = (faultOf: (text: string) => string | undefined): z.ZodMiniString<string> =>
  z.string().check(
    z.superRefine((text, context) => {
      const fault = faultOf(text);
      if (fault) context.addIssue(fault);
    }),
  );
/** RFC 8707, section 2. It should be an absolute URI, but some servers take a bare id. */
const resource = z.union([filled, z.array(filled)], "must be a URI or a list of them");

const oauth2Schema = z.strictObject({
  tokenUrl: faultless((text) => urlFault(text, true)),
  clientId: filled,
  clientSecret: filled,
  scope: z.optional(filled),
  audience: z.optional(filled),
  resource: z.optional(resource),
});

/** What any endpoint's secret may be. `endpointSecret` holds it to its own endpoint. */
export const endpointSecretSchema = z
  .strictObject({
    signingSecrets: z._default(z.array(signingSecretSchema), []),
    url: z.optional(faultless((text) => (isMailUrl(text) ? mailUrlFault(text) : urlFault(text, true)))),
    proxy: z.optional(proxySchema),
    headers: z.optional(z.record(headerName, matching(/^[\t -~]*$/, "must be one line of ASCII"))),
    oauth2: z.optional(oauth2Schema),
    ...tlsFields,
  })
  .check(
    z.refine(
      ({ oauth2, headers = {} }) => !oauth2 || !Object.keys(headers).some((name) => /^authorization$/i.test(name)),
      {
        path: ["headers"],
        error: "must not have Authorization, which oauth2 sets",
      },
    ),
  );

export type EndpointSecret = z.output<typeof endpointSecretSchema>;
export type OAuth2Client = z.output<typeof oauth2Schema>;

/** The secret, checked to have what the endpoint's settings leave to it. */
export async function endpointSecret(source: SecretSource, name: string, endpoint?: Endpoint): Promise<EndpointSecret> {
  const { format = "event", allowHttp } = endpoint ?? {};
  const needsUrl = endpoint !== undefined && endpoint.url === undefined;
  const orEmpty: SecretSource = async (...entry) => (await source(...entry)) ?? {};
  const secret = await readSecret(
    format === "event" || needsUrl ? source : orEmpty,
    "endpoint",
    name,
    endpointSecretSchema,
  );
  const { url, oauth2, headers, signingSecrets } = secret;
  const faults = {
    url: url && (format === "email" ? mailUrlFault(url) : urlFault(url, allowHttp)),
    "oauth2.tokenUrl": oauth2 && urlFault(oauth2.tokenUrl, allowHttp),
    signingSecrets:
      format === "event" &&
      signingSecrets.length === 0 &&
      `required ("epp-bridge secrets rotate --endpoint ${name}" makes one)`,
    ...(needsUrl && !url && { url: "required, since the configuration has none" }),
    ...(format === "email" && { oauth2: oauth2 && "not for mail", headers: headers && "not for mail" }),
  };
  const found = Object.entries(faults).flatMap(([key, fault]) => (fault ? `${key}: ${fault}` : []));
  if (found.length > 0) throw new BridgeError("usage", `The secret of endpoint ${name}: ${found.join("; ")}`);
  return secret;
}
