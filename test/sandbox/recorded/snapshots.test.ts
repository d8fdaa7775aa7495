// AWS's replies as the LocalStack project recorded them: by test name and step, without the requests.
import { describe, expect, test } from 'vitest';
import { hasShared } from '../../support/outside.ts';
import { open, rawHeaders } from '../open.ts';
import { ALARM_SCENARIOS } from './alarm-scenarios.ts';
import { recording, unpack } from './compare.ts';
import { METRIC_SCENARIOS } from './metric-scenarios.ts';

const SCENARIOS = { ...METRIC_SCENARIOS, ...ALARM_SCENARIOS };

const NOT_REBUILT = {
  test_lambda_invoke_successful: 'needs Lambda',
  test_lambda_invoke_error: 'needs Lambda',
  test_alarm_lambda_target: 'needs Lambda',
  test_alarm_number_of_messages_sent: 'needs SQS',
  test_aws_sqs_metrics_created: 'needs SQS',
  test_create_metric_stream: 'metric streams are not implemented',
  test_insight_rule: 'Contributor Insights is not implemented',
  test_anomaly_detector_lifecycle: 'anomaly detectors are not implemented',
};

/** Most tests were recorded once for each protocol. The JSON one is taken. */
function recordedTests() {
  const files = ['localstack-cloudwatch.snapshot.json', 'localstack-cloudwatch-metrics.snapshot.json'];
  return files
    .flatMap((file) => Object.entries(JSON.parse(recording(file))))
    .flatMap(([path, { 'recorded-content': recorded }]) => {
      const [, name, protocol = 'json', variant] = /(\w+)(?:\[(query|json|smithy-rpc-v2-cbor)-?(.*)\])?$/.exec(path);
      return protocol === 'json' ? [{ name, variant, recorded }] : [];
    });
}

const PLACEHOLDER = /<[\w:-]+>|MM\/DD\/YY HH:MM:SS|\b(?=\d{12})\d+/;

function withWildcards(recorded) {
  if (['timestamp', 'date', 'datetime'].includes(recorded)) return expect.anything();
  if (typeof recorded === 'string') {
    const literals = recorded
      .split(PLACEHOLDER)
      .map((part) => part.replace(/[^\w ]/g, (sign) => `[${sign.replace(/[\\\]^]/, '\\$&')}]`));
    return expect.stringMatching(new RegExp(`^${literals.join('.+')}$`));
  }
  if (typeof recorded !== 'object' || recorded === null) return recorded;
  if (Array.isArray(recorded)) return recorded.map(withWildcards);
  return Object.fromEntries(Object.entries(recorded).map(([name, value]) => [name, withWildcards(value)]));
}

/** Leaves out what varies between recordings: a list that the API gained later, boto's additions, and the order of points. */
function comparable(reply) {
  const { LogAlarms: _, message: __, ...rest } = unpack(reply);
  if (reply.__type) return reply;
  if (rest.Error) return { Code: rest.Error.Code, Message: rest.Error.Message || undefined, status: statusOf(reply) };
  return { ...rest, Datapoints: rest.Datapoints?.toSorted((a, b) => a.Unit.localeCompare(b.Unit)) };
}

const statusOf = (reply) => reply.ResponseMetadata.HTTPStatusCode;

async function openForScenario() {
  const sandbox = await open();
  const raw = async (operation, input) =>
    (await fetch(sandbox.url, { method: 'POST', headers: rawHeaders(operation), body: JSON.stringify(input) })).json();
  const reply = (operation, input) =>
    sandbox.send(operation, input).catch(async ({ Code, $metadata }) => ({
      Error: { Code, Message: (await raw(operation, sandbox.calls().at(-1).input)).message },
      ResponseMetadata: { HTTPStatusCode: $metadata.httpStatusCode },
    }));
  return { ...sandbox, raw, reply };
}

describe.skipIf(!hasShared)('recorded tests', () => {
  const all = hasShared ? recordedTests() : [];

  test('are each rebuilt, or listed with the reason why not', () => {
    expect(new Set(all.map(({ name }) => name))).toEqual(new Set(Object.keys({ ...SCENARIOS, ...NOT_REBUILT })));
  });

  test.each(all.filter(({ name }) => SCENARIOS[name]))('$name $variant', async ({ name, variant, recorded }) => {
    const replies = await SCENARIOS[name](await openForScenario(), variant, recorded);
    for (const [step, expected] of Object.entries(recorded)) {
      expect(comparable(replies[step.trim()]), step).toEqual(withWildcards(comparable(expected)));
    }
  });
});
