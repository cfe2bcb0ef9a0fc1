// Certificates and servers as old registries have them.
import { generateKeyPairSync, getDiffieHellman, randomBytes } from "node:crypto";
import { createServer } from "node:net";
import forge from "node-forge";
import { listenOnLoopback } from "../../infra/local/listen.ts";
import { readCommand } from "../../infra/local/practice/registry.ts";
import { encodeFrame } from "../../shared/epp/framing.ts";

/** What a server needs to present such certificates. */
export const WEAK_SERVER = { ciphers: "DEFAULT:@SECLEVEL=0" };

/** The 1024-bit group of RFC 2409, as `dhparam`. */
export const SMALL_GROUP = forge.pem.encode({
  type: "DH PARAMETERS",
  body: forge.util.hexToBytes(`30818702818100${getDiffieHellman("modp2").getPrime("hex")}020102`),
});

const keys = new Map();

/** Self-signed without an `issuer`. Certificates share their key, by its size, since RSA keys are slow to make. */
export function rsaCertificate({ subject, hosts = [], bits = 2048, digest = "sha256", days = 30, issuer, usage }) {
  if (!keys.has(bits)) keys.set(bits, generateKeyPairSync("rsa", { modulusLength: bits }).privateKey);
  const key = keys.get(bits).export({ type: "pkcs1", format: "pem" });
  const { n, e } = forge.pki.privateKeyFromPem(key);
  const made = forge.pki.createCertificate();
  made.publicKey = forge.pki.setRsaPublicKey(n, e);
  made.serialNumber = `01${randomBytes(8).toString("hex")}`;
  made.validity.notBefore = new Date(Date.now() - 400 * 86_400_000);
  made.validity.notAfter = new Date(Date.now() + days * 86_400_000);
  made.setSubject(Object.entries(subject).map(([shortName, value]) => ({ shortName, value })));
  made.setIssuer((issuer ? forge.pki.certificateFromPem(issuer.cert) : made).subject.attributes);
  const altNames = hosts.map((host) => (/^\d/.test(host) ? { type: 7, ip: host } : { type: 2, value: host }));
  made.setExtensions([
    { name: "basicConstraints", cA: !issuer },
    ...(hosts.length > 0 ? [{ name: "subjectAltName", altNames }] : []),
    ...(usage ? [{ name: "extKeyUsage", ...usage }] : []),
  ]);
  made.sign(forge.pki.privateKeyFromPem(issuer?.key ?? key), forge.md[digest].create());
  return { cert: forge.pki.certificateToPem(made), key };
}

/** node-forge's TLS: version 1.0, RSA with AES-CBC, and no RFC 5746. */
export function serveByForge(registry, { cert, key }) {
  const server = createServer((socket) => {
    const session = { loggedIn: false };
    const send = (xml) => tls.prepare(encodeFrame(xml).toString("binary"));
    const answer = (frame) => send(registry.answer(session, readCommand(frame.subarray(4))));
    const tls = forge.tls.createConnection({
      server: true,
      getCertificate: () => cert,
      getPrivateKey: () => key,
      connected: () => send(registry.greeting()),
      tlsDataReady: () => socket.write(tls.tlsData.getBytes(), "binary"),
      // TLS 1.0 starts with an empty record.
      dataReady: () => tls.data.length() > 0 && answer(Buffer.from(tls.data.getBytes(), "binary")),
      closed: () => socket.end(),
      error: () => socket.end(),
    });
    socket.on("data", (bytes) => tls.process(bytes.toString("binary"))).on("error", () => undefined);
  });
  return listenOnLoopback(server);
}

/** Gets as far as a ServerHello of TLS 1.2 without the extension of RFC 5746. */
export function serveBareHello() {
  const hello = Buffer.from(`160303002a020000260303${randomBytes(32).toString("hex")}00c02f00`, "hex");
  return listenOnLoopback(
    createServer((socket) => socket.on("data", () => socket.write(hello)).on("error", () => undefined)),
  );
}
