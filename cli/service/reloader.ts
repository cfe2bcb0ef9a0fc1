// The configuration that `run` works with. SIGHUP reads it again; a wrong one is logged, and the old one stays.
import { isDeepStrictEqual } from "node:util";
import { checkCertificate } from "../../shared/config/certificate.ts";
import { endpointSecret } from "../../shared/config/endpoint-secret.ts";
import { type Config, readConfigFile } from "../../shared/config/schema.ts";
import type { SecretSource } from "../../shared/config/secrets.ts";
import { readSecretsFile, secretsFromFile } from "../../shared/config/secrets-file.ts";
import { describeError } from "../../shared/errors.ts";
import type { Log } from "../../shared/lambda/runtime.ts";
import type { GlobalOptions } from "../options/global.ts";

export class Reloader {
  config: Config;
  readonly secrets: SecretSource;
  readonly #files: GlobalOptions;
  #outdated = new AbortController();

  static async start(files: GlobalOptions, log: Log): Promise<Reloader> {
    const reloader = new Reloader(files, readConfigFile(files.config));
    let work = reloader.#requireSecrets(reloader.config);
    process.on("SIGHUP", () => {
      work = work
        .then(() => reloader.#reload(log))
        .catch((error: unknown) => log.error("configuration not reloaded", { error: describeError(error) }));
    });
    await work;
    return reloader;
  }

  private constructor(files: GlobalOptions, config: Config) {
    this.config = config;
    this.secrets = secretsFromFile(files.secrets);
    this.#files = files;
  }

  /** Aborts when the present `config` has a successor. */
  get outdated(): AbortSignal {
    return this.#outdated.signal;
  }

  async #reload(log: Log): Promise<void> {
    const config = readConfigFile(this.#files.config);
    await this.#requireSecrets(config);
    const changed = !isDeepStrictEqual(config, this.config);
    log.info("configuration reloaded", { changed });
    if (!changed) return;
    const outdated = this.#outdated;
    this.config = config;
    this.#outdated = new AbortController();
    outdated.abort();
  }

  /** An account without its secret fails alone. An endpoint without one would only pile up events. */
  async #requireSecrets(config: Config): Promise<void> {
    readSecretsFile(this.#files.secrets);
    for (const [name, endpoint] of Object.entries(config.endpoints)) {
      if (!endpoint.paused) checkCertificate(await endpointSecret(this.secrets, name, endpoint), `endpoint ${name}`);
    }
  }
}
