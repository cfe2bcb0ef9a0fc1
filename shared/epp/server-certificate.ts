// Whether a registry's certificate is accepted, and if not, which setting would mend that.
import type { X509Certificate } from "node:crypto";
import { checkServerIdentity } from "node:tls";
import type { Account } from "../config/schema.ts";
import { excerpt } from "../errors.ts";

const MIN_KEY_BITS = 2048;
const HOST_NAME = /^[\w-]+(\.[\w-]+)*$/;
/** Node has no code for OpenSSL's "key too weak" and "digest algorithm too weak". */
const TOO_WEAK = "UNSPECIFIED";

export const SET_LEGACY_TLS = 'If the registry has nothing newer, set "legacyTls": true.';

export class RefusedCertificate extends Error {
  readonly advice: string;

  constructor(fault: string, advice: string) {
    super(`the server's certificate ${fault}`);
    this.advice = advice;
  }
}

/** `code` is Node's verdict on the chain, the dates and the name; undefined if it found no fault. */
export function certificateFault(
  { serverFingerprints: pins, legacyTls, serverName, host }: Account,
  certificate: X509Certificate | undefined,
  code: string | undefined,
): RefusedCertificate | undefined {
  if (!certificate) return new RefusedCertificate("is missing", "Tell the registry.");
  const refuse = (fault: string, advice: string): RefusedCertificate =>
    new RefusedCertificate(fault, `${describe(certificate)} ${advice}`);
  if (!pins && code === undefined) return undefined;
  const { modulusLength: bits = MIN_KEY_BITS } = certificate.publicKey.asymmetricKeyDetails ?? {};
  if (bits < MIN_KEY_BITS && !legacyTls) return refuse(`has a weak key of ${bits} bits`, SET_LEGACY_TLS);
  const confirmed = "Once the registry has confirmed that fingerprint,";
  if (pins?.some((pin) => digits(pin) === digits(certificate.fingerprint256))) return undefined;
  if (pins) return refuse('is not among "serverFingerprints"', `${confirmed} add it.`);

  const setPin = `${confirmed} set "serverFingerprints": ["${certificate.fingerprint256}"].`;
  if (code === TOO_WEAK && !legacyTls)
    return refuse("has a weak signature, such as SHA-1, or a weak issuer", SET_LEGACY_TLS);
  if (code === "CERT_HAS_EXPIRED" || code === "CERT_NOT_YET_VALID") {
    const dates = [certificate.validFromDate, certificate.validToDate].map((date) => date.toISOString().slice(0, 10));
    const advice = `It is valid from ${dates.join(" to ")}. Tell the registry, and check this machine's clock.`;
    return refuse("or its issuer is out of date", `${advice} ${setPin}`);
  }
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    const name = nameOn(certificate);
    const setName = `If it is the registry's, set "serverName": "${name}".`;
    return refuse(`is not for ${serverName ?? host}`, name ? setName : `It names no host. ${setPin}`);
  }
  if (code === "DEPTH_ZERO_SELF_SIGNED_CERT") return refuse("is self-signed", setPin);
  return refuse(
    `is not trusted: ${code}`,
    `If the registry uses a private CA, put it in the secret as "ca". ${setPin}`,
  );
}

function digits(fingerprint: string): string {
  return fingerprint.replaceAll(":", "").toUpperCase();
}

function describe({ subject, issuer, fingerprint256 }: X509Certificate): string {
  const quoted = (name = ""): string => `"${excerpt(name.replaceAll("\n", ", "), [], 120)}"`;
  return `Its subject is ${quoted(subject)}, its issuer ${quoted(issuer)} and its SHA-256 fingerprint ${fingerprint256}.`;
}

/** One that both the configuration and the verification will accept. Any label fits a wildcard. */
function nameOn(certificate: X509Certificate): string | undefined {
  const names = `${certificate.subjectAltName}\n${certificate.subject}`.matchAll(/(?:DNS:|^CN=)([^,\n]+)/gm);
  return Array.from(names, ([, name = ""]) => name.replace("*", "epp")).find(
    (name) => HOST_NAME.test(name) && !checkServerIdentity(name, certificate.toLegacyObject()),
  );
}
