import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { Hono } from "hono";
import { BridgeError, codeOf, describeError } from "../../shared/errors.ts";
import { packagePath } from "../../shared/system/files.ts";
import { apiRoutes, Jobs } from "./api.ts";
import { ownAddressOnly, strictHeaders, tokenOnly } from "./guard.ts";
import type { Source } from "./source.ts";

const ASSETS = { "main.js": "text/javascript", "main.css": "text/css", "icon.svg": "image/svg+xml" };
const VIEWS = ["/", "/events", "/events/:id", "/dead-letters"];

export interface RunningConsole {
  /** With the token, in the fragment, which a browser sends to no server. */
  url: string;
  /** Waits until dead letters in hand are back in their queue. */
  close(): Promise<void>;
}

/** Port 0 is any free one. */
export async function startConsole(source: Source, wantedPort = 0): Promise<RunningConsole> {
  const page = pageRoutes();
  const server = createServer();
  await once(server.listen(wantedPort, "127.0.0.1"), "listening").catch((error: unknown) => {
    const cause = codeOf(error) === "EADDRINUSE" ? "is in use" : `can't be used (${describeError(error)})`;
    throw new BridgeError("usage", `Port ${wantedPort} ${cause}. Name another, or leave out --port.`);
  });
  const { port } = server.address() as AddressInfo;
  const token = randomBytes(24).toString("base64url");
  const jobs = new Jobs();
  const app = new Hono()
    .use(strictHeaders, ownAddressOnly(port))
    .use("/api/*", tokenOnly(token))
    .route("/api", apiRoutes(source, jobs))
    .route("/", page);
  server.on("request", getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  return {
    url: `http://127.0.0.1:${port}/#token=${token}`,
    async close() {
      const closed = once(server.close(), "close");
      await jobs.stop();
      server.closeAllConnections();
      await closed;
    },
  };
}

/** The page is the same for every bridge and holds no data, so it needs no token. */
function pageRoutes(): Hono {
  const routes = new Hono();
  for (const [name, type] of Object.entries(ASSETS)) {
    const text = builtFile(name);
    routes.get(`/${name}`, (context) => context.body(text, 200, { "content-type": `${type}; charset=utf-8` }));
  }
  const html = builtFile("index.html");
  for (const path of VIEWS) routes.get(path, (context) => context.html(html));
  return routes;
}

function builtFile(name: string): string {
  try {
    return readFileSync(packagePath("dist/console", name), "utf8");
  } catch (error) {
    throw new Error(`The console's page is not built (${describeError(error)}). Run "npm run build".`);
  }
}
