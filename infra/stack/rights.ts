// What the two functions and the commands may do. Queues and secrets are granted by the start of their names, so a
// policy is the same size for 1 account and for 60.
import type { SecretKind } from "../../shared/config/secrets.ts";
import { functionName, historyTableName, type QueueKind, queueName, secretName } from "../../shared/store/names.ts";

export interface Right {
  actions: string[];
  resources: string[];
  conditions?: Record<string, unknown>;
}

/** Where a bridge is. In docs/operator-policy.json, the region and the account are `*`. */
export interface Place {
  bridge: string;
  partition: string;
  region: string;
  account: string;
}

const HISTORY_WRITES = ["dynamodb:UpdateItem", "dynamodb:BatchWriteItem"];
const QUEUE_READS = [
  "sqs:ReceiveMessage",
  "sqs:DeleteMessage",
  "sqs:GetQueueAttributes",
  "sqs:ChangeMessageVisibility",
];
/** SQS can't limit this to some queues. It gives their names alone. */
const LIST_QUEUES = right(["sqs:ListQueues"], "*");

export function pollerRights(at: Place): Right[] {
  return [
    right(["secretsmanager:GetSecretValue"], secrets(at, "account")),
    right(["sqs:SendMessage"], queues(at, "events")),
    // These two find what a removed endpoint has left behind.
    LIST_QUEUES,
    right(["sqs:GetQueueAttributes"], queues(at, "events"), queues(at, "dead")),
    right(["s3:PutObject"], ...objects(at, "frames/*", "events/*", "before/*", "state/*", "answers/*", "codes/*")),
    ...reading(at, "before/*", "state/*", "answers/*", "codes/*"),
    right(HISTORY_WRITES, table(at)),
  ];
}

export function deliveryRights(at: Place): Right[] {
  return [
    right(["secretsmanager:GetSecretValue"], secrets(at, "endpoint")),
    right(QUEUE_READS, queues(at, "events")),
    right(["sqs:SendMessage"], queues(at, "dead")),
    ...reading(at, "events/*", "state/*/pause.json"),
    right(["s3:PutObject"], ...objects(at, "state/*/pause.json")),
    right(["dynamodb:Query", ...HISTORY_WRITES], table(at)),
  ];
}

export function operatorRights(at: Place): Right[] {
  return [
    right(
      ["lambda:GetFunctionConfiguration", "lambda:InvokeFunction"],
      functionArn(at, "poller"),
      functionArn(at, "delivery"),
    ),
    LIST_QUEUES,
    right([...QUEUE_READS, "sqs:SendMessage"], queues(at, "events"), queues(at, "dead")),
    ...reading(at, "*"),
    right(
      ["s3:PutObject"],
      ...objects(at, "events/*", "frames/*", "before/*", "state/*/index.json", "state/*/imports.json"),
    ),
    right(["dynamodb:Query", "dynamodb:BatchGetItem", ...HISTORY_WRITES], table(at), `${table(at)}/index/*`),
    right(
      ["secretsmanager:GetSecretValue", "secretsmanager:PutSecretValue"],
      secrets(at, "account"),
      secrets(at, "endpoint"),
    ),
  ];
}

/** The services use the key in their caller's name. The caller itself can't, since the key may guard much else. */
export function keyRights(keyArn: string | undefined): Right[] {
  if (!keyArn) return [];
  const services = ["s3", "sqs", "dynamodb", "secretsmanager", "logs"].map((service) => `${service}.*.amazonaws.com`);
  const conditions = { StringLike: { "kms:ViaService": services } };
  return [{ ...right(["kms:Decrypt", "kms:GenerateDataKey"], keyArn), conditions }];
}

/** A known name lets a policy be written before the bucket exists. */
export function archiveName({ bridge, account, region }: Place): string {
  return `${bridge}-archive-${account}-${region}`;
}

export function functionArn(at: Place, role: "poller" | "delivery"): string {
  return arn(at, "lambda", `function:${functionName(at.bridge, role)}`);
}

export function arn({ partition, region, account }: Place, service: string, resource: string): string {
  return `arn:${partition}:${service}:${region}:${account}:${resource}`;
}

function right(actions: string[], ...resources: string[]): Right {
  return { actions, resources };
}

function reading(at: Place, ...keys: string[]): Right[] {
  // Without ListBucket, S3 answers 403 for a key that does not exist.
  return [right(["s3:GetObject"], ...objects(at, ...keys)), right(["s3:ListBucket"], bucket(at))];
}

function bucket(at: Place): string {
  return `arn:${at.partition}:s3:::${archiveName(at)}`;
}

function objects(at: Place, ...keys: string[]): string[] {
  return keys.map((key) => `${bucket(at)}/${key}`);
}

function queues(at: Place, kind: QueueKind): string {
  return arn(at, "sqs", queueName(at.bridge, kind, "*"));
}

function table(at: Place): string {
  return arn(at, "dynamodb", `table/${historyTableName(at.bridge)}`);
}

/** Secrets Manager ends each ARN with six random characters. */
function secrets(at: Place, kind: SecretKind): string {
  return arn(at, "secretsmanager", `secret:${secretName(at.bridge, kind, "*")}-??????`);
}
