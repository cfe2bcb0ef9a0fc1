// What a poll daemon writes to its log.
const epp = (content) =>
  `<?xml version="1.0" encoding="UTF-8"?><epp xmlns="urn:ietf:params:xml:ns:epp-1.0">${content}</epp>`;

export const PASSWORD = "Daemon-pw-4711";
export const LOGIN = epp(`<command>\n<login><clID>me</clID><pw>${PASSWORD}</pw></login>\n</command>`);
export const REQUEST = epp('<command><poll op="req"/></command>');
export const ACK = epp('<command><poll op="ack" msgID="12"/></command>');
export const ACKED = epp('<response><result code="1000"><msg>Done</msg></result><msgQ count="2" id="12"/></response>');

export const stamp = (count) => new Date(Date.UTC(2026, 2, 1) + count * 1234).toISOString();

/** The frames of a session that takes these messages. */
export function session(messages) {
  const greeting = epp("<greeting><svID>Registry</svID></greeting>");
  return [greeting, LOGIN, ...messages.flatMap((message) => [REQUEST, message, ACK, ACKED])];
}

export function logOf(frames, write = (frame, at) => `${stamp(at)} DEBUG ${frame}`) {
  return `${frames.map(write).join("\n")}\n`;
}
