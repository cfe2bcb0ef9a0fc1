import type { Duration } from "aws-cdk-lib";
import { Metric } from "aws-cdk-lib/aws-cloudwatch";
import type { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import type { Config } from "../../shared/config/schema.ts";
import { METRIC_DIMENSION, METRIC_NAMESPACE, type MetricName } from "../../shared/lambda/metrics.ts";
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
  metricName: MetricName,
  statistic: "Sum" | "Maximum",
  period?: Duration,
): Metric {
  return new Metric({
    namespace: METRIC_NAMESPACE,
    metricName,
    dimensionsMap: { [METRIC_DIMENSION]: config.name },
    statistic,
    period,
  });
}
