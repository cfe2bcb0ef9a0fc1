// Incoming webhooks of Slack, and of Mattermost, which takes the same requests.
import { linesFor, MAX_LINE_LENGTH } from "./for-people.ts";
import type { Reply } from "./request.ts";

/** A section holds 3,000 characters, and `text` should stay within 4,000. */
const MAX_TEXT_LENGTH = 3000;

/** The errors of Slack's documentation that last until a person changes something. */
const FINAL_ERRORS = new Set([
  ...["invalid_payload", "no_text", "too_many_attachments", "invalid_blocks"],
  ...["channel_not_found", "user_not_found", "channel_is_archived"],
  ...["action_prohibited", "posting_to_general_channel_denied"],
  ...["invalid_token", "no_active_hooks", "no_service", "no_service_id", "no_team", "team_disabled"],
]);

/** Mattermost reads every text as Markdown, whatever the request says. A zero-width space after these disarms them. */
const MARKUP = [
  /[@#~](?=\S)/g, // @channel, #tag, ~channel
  /\](?=[(:[])/g, // [text](target)
  /(?<=[a-z]):(?=\S)/gi, // https://a.example, mailto:a
  /www\d*(?=\.)/gi, // www.a.example
  /\.[a-z]+(?=\/)/gi, // a.example/path
];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** The request's body, or undefined if `event` is not a whole event. */
export function slackBody(event: Uint8Array): Buffer | undefined {
  const lines = linesFor(event);
  if (!lines) return undefined;
  const text = fitted(lines.map(inert));
  // Slack shows the block, in which nothing is parsed. `text` is for its notifications, and for Mattermost.
  const blocks = [{ type: "section", text: { type: "plain_text", text, emoji: false } }];
  const unparsed = { mrkdwn: false, parse: "none", unfurl_links: false, unfurl_media: false };
  return Buffer.from(JSON.stringify({ text, blocks, ...unparsed }));
}

/** A 404 from a proxy on the way is none of these, and is retried. */
export function isFinalRefusal(reply: Reply): boolean {
  return "status" in reply && reply.status >= 400 && reply.status < 500 && FINAL_ERRORS.has(reply.body.trim());
}

function inert(line: string): string {
  const plain = line.replaceAll("`", "'").replaceAll("*", "∗");
  const disarmed = MARKUP.reduce((text, pattern) => text.replace(pattern, "$&\u200B"), plain);
  const escaped = disarmed.replace(/[&<>]/g, (character) => ENTITIES[character] ?? "");
  // A cut must not leave half an entity.
  return escaped.length > MAX_LINE_LENGTH ? `${escaped.slice(0, MAX_LINE_LENGTH).replace(/&\w*$/, "")}…` : escaped;
}

/** Facts go from the end, where the least urgent are. The last line, with the event's id, always stays. */
function fitted(lines: string[]): string {
  const text = lines.join("\n");
  return text.length <= MAX_TEXT_LENGTH ? text : fitted(lines.toSpliced(-2, 1));
}
