// The phrases for things and actions, by their sense. `phrases.ts` shows how to write one.

export const KINDS = {
  domain: "domain (name|) (object|), fqdn, domain registration record, (second|third) level domain",
  domains: "domains, domain names",
  host:
    "host (name|object|), hostname, glue host, (nameserver|name server) (object|host), " +
    "(child|subordinate|external|internal) host, host record",
  contact:
    "contact (object|handle|id|code|person|), (admin|administrative|tech|technical|billing) contact, handle, " +
    "(registrant|holder|owner) contact (object|handle), contact record",
  contacts: "contacts, hosts, (contact|host) objects",
};

export const PARTIES = {
  holder: "registrant, holder, owner, ownership, licensee, legal (owner|holder)",
  registrar:
    "registrar, sponsor, sponsorship, sponsoring registrar, registrar of record, (sponsoring|managing) client, " +
    "managing registrar",
  actor:
    "registry (operator|administrator|admin|), we, you, system, administrator, " +
    "(gaining|losing|current|another|other) registrar",
};

export const ACTIONS = {
  registration: "registration (period|term|), validity (period|), term",
  create: "create, creation, register, registering",
  update: "update, modification, amendment, change, changes, modify",
  delete:
    "(force|forced|) (delete|deletion) (process|procedure|), removal, forcedelete, revocation, deregistration, remove",
  renew: "renew, renewal, prolongation, renewing",
  transfer:
    "transfer (out|), registrar (change|transfer), change of (registrar|sponsor), transfer (process|procedure), " +
    "(and trade|bulk) transfer, transfer status",
  trade:
    "trade, (registrant|holder|owner|ownership) (change|transfer), " +
    "(change|transfer) of (registrant|holder|owner|ownership)",
  restore: "restore, restoration, reinstatement, recovery, undelete",
  expiry: "expiry, expiration, (end|lapse) of (the|) registration (period|)",
  suspension: "suspension",
};

export const THINGS = {
  successor: "to (a|the|) (new|another|different) (registrant|holder|owner) ({id}|)",
  detail:
    "nameserver, nameservers, name (server|servers), ns (record|records|), dns (settings|servers), delegation, " +
    "(ds|dnssec|dnskey|glue) (record|records|data|key|keys|), dnskeys, " +
    "(ip|e-mail|email|postal|) (address|addresses), (create|creation|renewal) date, dns, authinfo, auth (info|code), " +
    "authcode, (authorization|authorisation|transfer) code, (epp|) (status|statuses|state), details, data, " +
    "information, (authorization|authorisation|auth) (information|key), (phone|telephone|fax) (number|), ip, ips, " +
    "ipv4, ipv6, whois (data|details|information|record), attributes, properties, settings",
  status: "{status}",
  deadline: "(expiry|expiration) date, date of (expiry|expiration)",
  cutoff: "(deletion|removal|purge|delete) date",
  email: "e-mail, email, (e-mail|email|mail) delivery",
  account: "account, user, login",
  balance:
    "(account|credit|prepaid|prepayment|deposit|) balance, (account|available|) (credit|funds), " +
    "(registrar|billing) (balance|credit), (credit|funds|amount) available, available (amount|balance), " +
    "wallet (balance|), money, (deposit|prepaid|prepayment) account",
  password: "(epp|login|account|) password, (epp|login|account|) credentials",
  application: "application",
  purge: "purge, (final|permanent) (deletion|removal)",
  report: "restore report",
  lock:
    "(registry|transfer|update|delete|urs|server|client|) (lock|hold), block, freeze, " +
    "(transfer|update|delete|) (prohibition|restriction|restrictions)",
  verification:
    "(registrant|holder|identity|id|data|e-mail|email|) (verification|validation), (identity|id) check, " +
    "verification (process|procedure), " +
    "(id and data|data|identity|eligibility|registrant|holder) (check|audit|control), " +
    "(whois|contact data|eligibility) (verification|validation), verification deadline, verify, validate",
  check:
    "(dns|nameserver|name server|zone|delegation|technical) (check|test|validation), zonecheck, " +
    "(name servers|nameservers|dnssec|pre-delegation|predelegation) (check|test|validation), " +
    "(dns|nameserver|technical) checks",
  abuse: "abuse, phishing, malware, spam, (malicious|abusive|fraudulent) (activity|use|content), dns abuse",
  payment: "payment, deposit, top-up",
  bill: "invoice, refund, (monthly|account|billing) statement, credit note",
  request: "(authorization|authorisation|) request, order",
  confirmation: "confirmation, we (are pleased to|are happy to|hereby|) confirm the",
  completion: "completion",
  rejection: "rejection, denial, refusal",
  cancellation: "cancellation, cancelation, withdrawal",
  attempt: "attempt (to|), attempted",
};
