import { AttributeType, BillingMode, ProjectionType, Table } from "aws-cdk-lib/aws-dynamodb";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { Construct } from "constructs";
import type { Config } from "../../shared/config/schema.ts";
import {
  BY_ENDPOINT,
  BY_STATE,
  EXPIRY_ATTRIBUTE,
  historyTableName,
  PARTITION_KEY,
  SORT_KEY,
} from "../../shared/store/names.ts";
import { acknowledge, KEEP } from "./conventions.ts";

const text = (name: string): { name: string; type: AttributeType } => ({ name, type: AttributeType.STRING });

export function createHistory(scope: Construct, config: Config, key: IKey | undefined): Table {
  const table = new Table(scope, "History", {
    tableName: historyTableName(config.name),
    partitionKey: text(PARTITION_KEY),
    sortKey: text(SORT_KEY),
    billingMode: BillingMode.PAY_PER_REQUEST,
    timeToLiveAttribute: EXPIRY_ATTRIBUTE,
    encryptionKey: key,
    removalPolicy: KEEP,
  });
  for (const { name, partitionKey, sortKey } of [BY_STATE, BY_ENDPOINT]) {
    table.addGlobalSecondaryIndex({
      indexName: name,
      partitionKey: text(partitionKey),
      sortKey: text(sortKey),
      projectionType: ProjectionType.KEYS_ONLY,
    });
  }
  acknowledge(table, "DDB3", "No delivery depends on history, and the entries can be made again from the archive.");
  return table;
}
