import { Duration } from "aws-cdk-lib";
import { Metric } from "aws-cdk-lib/aws-cloudwatch";
import type { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { endpointNamed } from "../../shared/config/lookup.ts";
import type { Config } from "../../shared/config/schema.ts";
import {
  type BridgeMetricName,
  METRIC_DIMENSION,
  METRIC_NAMESPACE,
  type MetricSubject,
  type SubjectMetricName,
} from "../../shared/lambda/metrics.ts";
import { deliveryTimeoutSeconds } from "../../shared/lambda/settings.ts";
import type { EndpointResources } from "./endpoint.ts";

/** What the alarms and the dashboard look at. */
export interface Watched {
  config: Config;
  poller: LambdaFunction;
  delivery: LambdaFunction;
  endpoints: EndpointResources[];
}

export function bridgeMetric(
  config: Config,
  metricName: BridgeMetricName,
  statistic: "Sum" | "Maximum",
  period?: Duration,
): Metric {
  const dimensionsMap = { [METRIC_DIMENSION]: config.name };
  return new Metric({ namespace: METRIC_NAMESPACE, metricName, dimensionsMap, statistic, period });
}

export function subjectMetric(
  config: Config,
  metricName: SubjectMetricName,
  subject: MetricSubject,
  period?: Duration,
): Metric {
  const dimensionsMap = { [METRIC_DIMENSION]: config.name, ...subject };
  return new Metric({ namespace: METRIC_NAMESPACE, metricName, dimensionsMap, statistic: "Maximum", period });
}

/** The longest time between two attempts at an event, in steps of five minutes. Its age is published only at each. */
export function retryGap(config: Config, endpoint: string): Duration {
  const seconds = endpointNamed(config, endpoint).retry.maxDelaySeconds + deliveryTimeoutSeconds(config);
  return Duration.minutes(5 * Math.ceil(seconds / 300));
}
