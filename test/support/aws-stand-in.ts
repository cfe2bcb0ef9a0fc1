// One loopback endpoint for the SDK: SQS, S3 and DynamoDB go to the emulators, Secrets Manager and Lambda are answered here.
// Each call is noted as IAM would see it, under the caller's access key id.
import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { listenOnLoopback } from "../../infra/local/listen.ts";

const SCOPE = "us-east-1:000000000000";

/** By service: a request's action and resource. */
const asIamSeesIt = {
  secretsmanager: ({ operation, input }) => [
    operation,
    `arn:aws:secretsmanager:${SCOPE}:secret:${input.SecretId}-Ab12Cd`,
  ],
  lambda: ({ key: [, name, part] }) => [
    part === "configuration" ? "GetFunctionConfiguration" : "InvokeFunction",
    `arn:aws:lambda:${SCOPE}:function:${name}`,
  ],
  dynamodb({ operation, input: { TableName, RequestItems, IndexName } }) {
    const table = `arn:aws:dynamodb:${SCOPE}:table/${TableName ?? Object.keys(RequestItems)[0]}`;
    return [operation, IndexName ? `${table}/index/${IndexName}` : table];
  },
  sqs: ({ operation, input }) => [
    operation.replace("Batch", ""),
    `arn:aws:sqs:${SCOPE}:${input.QueueUrl?.split("/").at(-1) ?? ""}`,
  ],
  s3({ method, bucket, key }) {
    if (!key.join("")) return ["ListBucket", `arn:aws:s3:::${bucket}`];
    return [method === "PUT" ? "PutObject" : "GetObject", `arn:aws:s3:::${bucket}/${key.join("/")}`];
  },
};

const [READING, WRITING] = [["Decrypt"], ["GenerateDataKey", "Decrypt"]];
/** What a service asks of KMS in its caller's name, by each service's guide. DynamoDB only ever opens its table key. */
const KEY_USE = [
  [/^(s3:PutObject|sqs:SendMessage|secretsmanager:PutSecretValue|logs:PutLogEvents)$/, WRITING],
  [/^(s3:GetObject|sqs:ReceiveMessage|secretsmanager:GetSecretValue|dynamodb:.*)$/, READING],
];

/** The call, and those to KMS that come of it. `keys` has the key of each service whose resources have one. */
export function withKeyUse(call, keys) {
  const [service] = call.action.split(":");
  const uses = (keys[service] && KEY_USE.find(([actions]) => actions.test(call.action))?.[1]) ?? [];
  const context = { "kms:ViaService": `${service}.us-east-1.amazonaws.com` };
  return [
    call,
    ...uses.map((use) => ({ caller: call.caller, action: `kms:${use}`, resource: keys[service], context })),
  ];
}

function refuse(response, service, { caller, action }) {
  const message = `${caller} may not ${action}`;
  if (service === "s3")
    return response.writeHead(403).end(`<Error><Code>AccessDenied</Code><Message>${message}</Message></Error>`);
  const headers = { "content-type": "application/json", "x-amzn-errortype": "AccessDeniedException" };
  response.writeHead(400, headers).end(JSON.stringify({ __type: "AccessDeniedException", message }));
}

export async function startAwsStandIn(emulator) {
  // A caller with statements in `policies` is refused what they don't allow.
  const aws = { calls: [], policies: {}, keys: {}, secrets: new Map(), functions: new Map() };
  const notFound = (message) => [
    404,
    { __type: "ResourceNotFoundException", message },
    { "x-amzn-errortype": "ResourceNotFoundException" },
  ];

  function secretsManager(operation, { SecretId, SecretString }) {
    if (operation === "PutSecretValue" && aws.secrets.has(SecretId)) aws.secrets.set(SecretId, SecretString);
    const value = aws.secrets.get(SecretId);
    return value === undefined
      ? notFound("Secrets Manager can't find the specified secret.")
      : [200, { SecretString: value }];
  }
  async function lambda(name, operation, body) {
    const target = aws.functions.get(name);
    if (!target) return notFound(`Function not found: ${name}`);
    if (operation === "configuration") return [200, { Environment: target.properties.Environment }];
    const { result, errorMessage } = await target.invoke(JSON.parse(body));
    return errorMessage ? [200, { errorMessage }, { "x-amz-function-error": "Unhandled" }] : [200, result];
  }

  async function handle(request, response) {
    const [, caller, service] = /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)/.exec(request.headers.authorization);
    const body = await buffer(request);
    const operation = request.headers["x-amz-target"]?.split(".")[1];
    const input = operation && JSON.parse(body);
    const [, bucket, ...key] = decodeURIComponent(request.url.split("?")[0]).split("/");
    const [action, resource] = asIamSeesIt[service]({ operation, input, bucket, key, method: request.method });
    const calls = withKeyUse({ caller, action: `${service}:${action}`, resource }, aws.keys);
    aws.calls.push(...calls);
    const refused = aws.policies[caller] && calls.find((call) => !allows(aws.policies[caller], call));
    if (refused) return refuse(response, service, refused);

    const answer = ([status, json, headers]) =>
      response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(json));
    if (service === "secretsmanager") return answer(secretsManager(operation, input));
    if (service === "lambda") return answer(await lambda(key[1], key[2], body));
    const port = service === "dynamodb" ? emulator.dynamoPort : emulator.port;
    const passed = forward(
      { host: "127.0.0.1", port, method: request.method, path: request.url, headers: request.headers },
      (reply) => {
        // S3 says that a key is missing only to those who may list the bucket.
        if (reply.statusCode === 404)
          aws.calls.push({ caller, action: "s3:ListBucket", resource: `arn:aws:s3:::${bucket}` });
        reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      },
    );
    passed.on("error", () => response.destroy()).end(body);
  }

  const { port, close } = await listenOnLoopback(createServer(handle));
  const endpoint = `http://127.0.0.1:${port}`;
  return Object.assign(aws, {
    environment: (caller) => ({
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: "us-east-1",
      AWS_ACCESS_KEY_ID: caller,
      AWS_SECRET_ACCESS_KEY: "unused",
    }),
    clientOptions: (caller) => ({
      endpoint,
      region: "us-east-1",
      credentials: { accessKeyId: caller, secretAccessKey: "unused" },
    }),
    [Symbol.asyncDispose]: close,
  });
}

/** Whether IAM statements allow a call. It knows the conditions that compare a key of `context` with text. */
export function allows(statements, { action, resource, context = {} }) {
  const anyOf = (patterns, text) =>
    [patterns]
      .flat()
      .some((pattern) =>
        new RegExp(`^${pattern.replace(/[.+]/g, "\\$&").replaceAll("?", ".").replaceAll("*", ".*")}$`).test(text),
      );
  const holds = ([operator, keys]) => {
    if (!/^(String|Arn)(Like|Equals)$/.test(operator)) return false;
    return Object.entries(keys).every(([key, patterns]) => key in context && anyOf(patterns, context[key]));
  };
  const effects = statements
    .filter(({ Action, Resource }) => anyOf(Action, action) && anyOf(Resource, resource))
    .filter(({ Condition = {} }) => Object.entries(Condition).every(holds))
    .map(({ Effect }) => Effect);
  return effects.includes("Allow") && !effects.includes("Deny");
}
