import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A loopback server that records each request and leaves the answer to `answer(call, response, count)`. */
export async function openMock(answer = (_call, response) => json(response, {}), tls = undefined) {
  const calls = [];
  const handle = async (request, response) => {
    const at = Date.now();
    const body = await text(request).catch(() => '');
    const form = Object.fromEntries(new URLSearchParams(body));
    const [, key, region] = /Credential=([^/]+)\/\d+\/([^/]+)/.exec(request.headers.authorization ?? '') ?? [];
    const operation = request.headers['x-amz-target']?.split('.').at(-1) ?? form.Action ?? request.url.split('?')[0];
    const call = { at, path: request.url, operation, key, region, body, form, headers: request.headers };
    calls.push(call);
    answer(call, response, calls.length);
  };
  const server = tls ? createSecureServer(tls, handle) : createServer(handle);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const host = `127.0.0.1:${server.address().port}`;
  return {
    server,
    host,
    url: `${tls ? 'https' : 'http'}://${host}`,
    calls: (operation) => calls.filter((call) => !operation || call.operation === operation),
  };
}

export function json(response, body, status = 200, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/x-amz-json-1.0', ...headers }).end(JSON.stringify(body));
}

export function refuse(response, code, status = 400, message = code, headers = {}) {
  json(response, { __type: code, message }, status, { 'x-amzn-query-error': `${code};Sender`, ...headers });
}

/** A reply in the Query protocol, which STS and SNS speak. */
export function xml(response, operation, inside) {
  const body = `<${operation}Response><${operation}Result>${inside}</${operation}Result></${operation}Response>`;
  response.writeHead(200, { 'content-type': 'text/xml' }).end(body);
}

export function refuseInXml(response, code, message, status = 403) {
  const body = `<ErrorResponse><Error><Code>${code}</Code><Message>${message}</Message></Error></ErrorResponse>`;
  response.writeHead(status, { 'content-type': 'text/xml' }).end(body);
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('The call should have failed')),
    (failure) => failure,
  );

/** The most calls in any one-second window, both ends included. */
export const busiestSecond = (calls) =>
  Math.max(...calls.map((first) => calls.filter(({ at }) => at >= first.at && at <= first.at + 1000).length));
