// The SDK has no commands for CloudWatch's PromQL API. These borrow another command's endpoint and signature, and
// replace its request and the reading of its reply.

import { ListDashboardsCommand } from '@aws-sdk/client-cloudwatch';
import type { HttpRequest, HttpResponse } from '@smithy/core/protocols';
import { Failure } from '../../lib/failure.ts';
import { isObject, parseJson } from '../../lib/json.ts';
import { oneLine } from '../call/fault.ts';

type Parameters = Readonly<Record<string, string | number>>;

/** HTTP 422 means either too many queries a second, or one query that is too large. */
const TOO_OFTEN = /rate (exceeded|limit)|throttl|too many requests|per second|\bTPS\b/i;

function jsonOf(body: string): Record<string, unknown> {
  const parsed = parseJson(body);
  return isObject(parsed) ? parsed : {};
}

/** Errors about keys and limits come from AWS's front door in its own forms, and the rest in Prometheus's. */
function errorOf(response: HttpResponse, body: string): Error {
  const { statusCode: status, headers } = response;
  const json = jsonOf(body);
  const inXml = (tag: string): string | undefined => new RegExp(`<${tag}>([^<]*)`).exec(body)?.[1];
  const isPage = /^\s*<(!doctype html|html)/i.test(body);
  const plain = /^\s*[<{]/.test(body) ? '' : body;
  const said = oneLine(String(json.error ?? json.message ?? json.Message ?? inXml('Message') ?? plain));
  const named = String(json.__type ?? headers['x-amzn-errortype'] ?? inXml('Code') ?? '').replace(/^.*#|:.*$/g, '');
  if (status === 404 || status === 501 || /^(UnknownOperation|InvalidAction)/.test(named)) {
    return new Failure('unsupported', `This region or endpoint does not answer PromQL (HTTP ${status})`);
  }
  if (isPage || (status < 400 && json.status !== 'error')) return new Error('Not a PromQL reply');
  const isThrottled = status === 422 && TOO_OFTEN.test(said);
  if (!isThrottled && (status === 422 || (status <= 400 && (!named || named.startsWith('Validation'))))) {
    const hint = status === 422 ? 'Try a shorter range, or match fewer series.' : undefined;
    const code = String(json.errorType ?? status);
    return new Failure('invalid', `CloudWatch refused the PromQL query: ${said || `HTTP ${status}`}`, { hint, code });
  }
  const name = isThrottled ? 'Throttling' : named || String(json.errorType ?? `HTTP ${status}`);
  const $fault = status >= 500 ? 'server' : 'client';
  return Object.assign(new Error(said), { name, $fault, $metadata: { httpStatusCode: status }, $response: response });
}

function promqlCommand(method: 'GET' | 'POST', path: string): new (parameters: Parameters) => object {
  return class extends ListDashboardsCommand {
    readonly members = ['data', 'warnings'];

    constructor(parameters: Parameters) {
      super({});
      const form = Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, String(value)]));
      this.middlewareStack.add(
        (next) => (args) => {
          const request = args.request as HttpRequest;
          request.method = method;
          request.path = `${request.path.replace(/\/$/, '')}/api/v1/${path}`;
          request.headers = method === 'POST' ? { 'content-type': 'application/x-www-form-urlencoded' } : {};
          request.body = method === 'POST' ? new URLSearchParams(form).toString() : undefined;
          request.query = method === 'GET' ? form : {};
          return next(args);
        },
        { step: 'build', priority: 'high' },
      );
      this.middlewareStack.add(
        (next) => async (args) => {
          const response = (await next(args)).response as HttpResponse;
          const body = new TextDecoder().decode(response.body);
          const { status, data, warnings } = jsonOf(body);
          if (response.statusCode !== 200 || status !== 'success') throw errorOf(response, body);
          return { response, output: { data, warnings, $metadata: {} } };
        },
        { step: 'deserialize', name: 'deserializerMiddleware', override: true },
      );
    }
  };
}

export const PROMQL_COMMANDS = {
  GetPromqlRange: promqlCommand('POST', 'query_range'),
  ListPromqlSeries: promqlCommand('POST', 'series'),
  ListPromqlNames: promqlCommand('GET', 'label/__name__/values'),
};
