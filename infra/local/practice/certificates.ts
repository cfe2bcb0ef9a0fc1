import { generate } from "selfsigned";

export interface KeyPair {
  cert: string;
  key: string;
}

/** A private CA, and a server and a client certificate that it signed. */
export interface Certificates {
  ca: KeyPair;
  server: KeyPair;
  client: KeyPair;
}

const KEY = { keyType: "ec", algorithm: "sha256" } as const;

export async function makeCertificates(): Promise<Certificates> {
  const root = await generate([{ name: "commonName", value: "Practice CA" }], {
    ...KEY,
    extensions: [
      { name: "basicConstraints", cA: true, critical: true },
      { name: "keyUsage", keyCertSign: true },
    ],
  });
  const ca = { cert: root.cert, key: root.private };
  return {
    ca,
    server: await issueCertificate(ca, "localhost"),
    client: await issueCertificate(ca, "registrar.example"),
  };
}

/** One for localhost is good for 127.0.0.1 too. */
export async function issueCertificate(ca: KeyPair, name: string, validDays = 365): Promise<KeyPair> {
  const notAfterDate = new Date(Date.now() + validDays * 86_400_000);
  const issued = await generate([{ name: "commonName", value: name }], {
    ...KEY,
    ca,
    notBeforeDate: new Date(Math.min(Date.now(), notAfterDate.getTime()) - 3_600_000),
    notAfterDate,
    extensions: [
      {
        name: "subjectAltName",
        altNames: [{ type: 2, value: name }, ...(name === "localhost" ? [{ type: 7, ip: "127.0.0.1" } as const] : [])],
      },
    ],
  });
  return { cert: issued.cert, key: issued.private };
}
