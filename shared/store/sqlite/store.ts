import type { Config } from "../../config/schema.ts";
import { visibilitySeconds } from "../../lambda/settings.ts";
import { archiveIn } from "../archive.ts";
import type { Store } from "../store.ts";
import { sqliteBucket } from "./bucket.ts";
import type { Database } from "./database.ts";
import { sqliteHistory } from "./history.ts";
import { sqliteQueues } from "./queues.ts";

export function sqliteStore(database: Database, config: Config): Store {
  return {
    queues: sqliteQueues(database, visibilitySeconds(config)),
    archive: archiveIn(sqliteBucket(database)),
    history: sqliteHistory(database),
    close: async () => database.close(),
  };
}
