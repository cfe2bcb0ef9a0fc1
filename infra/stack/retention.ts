import { RemovalPolicy } from "aws-cdk-lib";

/** For what holds data. It outlives the stack, but a first deployment that fails leaves nothing in the way of the next. */
export const KEEP: RemovalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;
