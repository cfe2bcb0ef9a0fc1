// Frames as received, under frames/<account>/<position>.<event id>.xml.
import { paginateListObjectsV2 } from "@aws-sdk/client-s3";
import { positionAt } from "./position.ts";
import { putObject, type Store } from "./store.ts";

export interface ArchiveEntry {
  account: string;
  position: string;
  eventId: string;
}

export function archiveKey({ account, position, eventId }: ArchiveEntry): string {
  return `frames/${account}/${position}.${eventId}.xml`;
}

export function archiveFrame(store: Store, entry: ArchiveEntry, bytes: Uint8Array): Promise<void> {
  return putObject(store, archiveKey(entry), bytes);
}

/** An account's frames from `since` up to `until`, in the order of arrival. A message polled twice is listed once. */
export async function* listArchive(
  store: Store,
  account: string,
  since: Date,
  until: Date,
): AsyncGenerator<ArchiveEntry> {
  const Prefix = `frames/${account}/`;
  const range = { Bucket: store.bucket, Prefix, StartAfter: Prefix + positionAt(since) };
  const end = positionAt(until);
  const seen = new Set<string>();
  for await (const page of paginateListObjectsV2({ client: store.s3 }, range)) {
    for (const { Key = "" } of page.Contents ?? []) {
      const [position = "", eventId] = Key.slice(Prefix.length).split(".");
      if (position >= end) return;
      if (!eventId || seen.has(eventId)) continue;
      seen.add(eventId);
      yield { account, position, eventId };
    }
  }
}

/** Also those that the configuration no longer has. */
export async function archivedAccounts(store: Store): Promise<string[]> {
  const pages = paginateListObjectsV2(
    { client: store.s3 },
    { Bucket: store.bucket, Prefix: "frames/", Delimiter: "/" },
  );
  const prefixes = (await Array.fromAsync(pages)).flatMap((page) => page.CommonPrefixes ?? []);
  return prefixes.flatMap(({ Prefix }) => Prefix?.split("/")[1] ?? []);
}
