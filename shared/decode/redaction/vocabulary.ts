// What secrets are called: in sentences, and as names of elements, attributes and JSON keys.

export const REDACTED = "[redacted]";

/** A transfer code, which an account may reveal, or any other secret, which none may. */
export type Kind = "code" | "password";

/** Is told each secret that is found, and answers whether to hide it. */
export type Hides = (secret: string, kind: Kind) => boolean;

interface Term {
  start: number;
  end: number;
  kind: Kind;
  /** Just "code" or "key", which is as often no secret. */
  isVague: boolean;
}

/** A space stands for any gap, or none: "auth code" is also "authCode", "auth_code", and the two on two lines. */
const either = (...lists: string[]): string => `(?:${lists.join("|").replaceAll(" ", String.raw`[\s_-]{0,99}`)})`;
const whole = (words: string): string => `(?<![a-zà-ž])(?:${words})(?![a-zà-ž])`;

const CODE = either(
  "[ck][oó]de|c[oó]digo|codice|koodi?|k[oó]d|код|κωδικ|コード|코드|[码碼]|رمز|קוד",
  whole("cod(?:ul)?|mã"),
);
const KEY = either(
  "schl(?:ü|ue)ssel|sleutel|nyckel|n(?:ø|oe)(?:gle|kkel)|avai[nm]|võti|chiave|klucz|klíč|kulcs|anahtar|ключ|キー",
  whole("keys?|cl[eé]f?s?|claves?|chaves?"),
);
const PURPOSE = either(
  "aut(?:h|(?:h?or|hent|ent)[a-zà-ž]{1,12})|auktoris[a-zà-ž]{1,8}|transfer[a-zà-ž]{0,7}|trasferimento|epp|domain|umzugs|verhuis|flytt",
  "siirto|välitys|авториза[а-я]{1,6}|认证|認証|授权|授權|转移|轉移|移管|인증",
);
/** "authInfo", "Autorisierungscode", "clé de transfert" */
const TRANSFER_CODE = either(
  "auth(?:ori[sz]ation|entication)? (?:info(?:rmation)?(?: (?:code|pw))?|id(?![a-z])|pw|password|token|secret|string)",
  `${PURPOSE} (?:${CODE}|${KEY}|key|token|secret)|transfer (?:password|pw|pin)|pwregistranttransfer`,
  `(?:${CODE}|${KEY}) (?:d[ei'’] )?${PURPOSE}`,
  whole("udai|tac"),
);
/** "TRIGGERCODE", "verification token", and the "trigger=" of a link that verifies a contact */
const VERIFICATION = either(
  "trigger(?: code|(?==))",
  "(?:verification|verify|validation|confirmation|activation|security|access|login|one time) (?:code|token|key|pin|phrase)(?!-\\d)",
);
const PASSWORD = either(
  "pass(?:w(?:or)?d|phrase|code|wort|ord)|kennwort|mots? de passe|contrase[nñ]a|palavra passe|wachtwoord|l[oö]senord",
  "adgangskode|salasana|parol[aei]|parool|slaptažod|jelsz[oóa]|lozink|şifre|парол|密[码碼]|パスワード|비밀번호|mật khẩu",
  "kata sandi|كلمة (?:المرور|السر)|סיסמ",
  whole("(?:new)?pwd?|pin|otp|secret|credentials?|senhas?|has[lł][oa]|hesl[oa]|geslo"),
);

const TERM = new RegExp(
  `(${VERIFICATION})|(${TRANSFER_CODE})|(${PASSWORD})|(token)|${CODE}|${KEY}|${whole("auth|authori[sz]ation|pass")}`,
  "gi",
);
/** What stands before a code or key that is no secret: "error code", "Unicode", "DNSSEC key" */
const PUBLIC = new RegExp(
  `${either(
    "error|result|status|reason|response|return|exit|event|message|http|country|currency|language|postal|post|zip|area",
    "fehler|fout|uni|puny|bar|\\b(?:en|de)|dnssec|dns|ds|ksk|zsk|public|signing",
  )}[\\s_-]{0,9}$`,
  "i",
);
/** What follows such a one, or a term in a domain's name: "key tag", "password-shop.example" */
const PUBLIC_AFTER = /^\s?(?:tag|set|relay|rollover)\b(?! to)|^ d['’]erreur/i;
const REST_OF_NAME = /^[a-z\d-]*(?:\.[a-z\d-]+)*\.[a-z]{2,}(?![\w=])/;

/** Each place at which a text speaks of a secret. */
export function* termsIn(text: string): Generator<Term, undefined> {
  for (let from = 0; ; ) {
    TERM.lastIndex = from;
    const match = TERM.exec(text);
    if (!match) return;
    const [, verification, code, password, token] = match;
    const [start, end] = [match.index, TERM.lastIndex];
    const [before, after] = [text.slice(Math.max(0, start - 20), start), text.slice(end, end + 255)];
    const isVague = !(verification || code || password || token);
    from = end;
    if (REST_OF_NAME.test(after) || (isVague && (PUBLIC.test(before) || PUBLIC_AFTER.test(after)))) continue;
    yield { start, end, kind: verification || password ? "password" : "code", isVague };
  }
}

export function speaksOfSecret(text: string): boolean {
  return text.length > 0 && !termsIn(text).next().done;
}

/** The "newDomain" of "newDomainPassword" */
const WHOSE = either(
  "(?:(?:new|old|current|temp(?:orary)?|domain|contact|registra(?:nt|r)|account|user|login|transfer|allocation|epp|api|client) ){0,2}",
);
const NAME = new RegExp(
  `^${WHOSE}(?:(${VERIFICATION}|${PASSWORD}|pwd?|secret)|${TRANSFER_CODE}|auth|token)(?:[_-]?(?:value|new|old|\\d))?$`,
  "i",
);

/** What kind of secret an element, attribute or key of this name holds, if any. */
export function kindNamed(name: string): Kind | undefined {
  const match = name.length <= 60 ? NAME.exec(name) : null;
  if (!match) return undefined;
  return match[1] && !/transfer[ _-]?p/i.test(name) ? "password" : "code";
}
