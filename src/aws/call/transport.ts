import { readdir, readFile, stat } from 'node:fs/promises';
import http from 'node:http';
import { BlockList, isIP, type Socket } from 'node:net';
import { join } from 'node:path';
import type { TLSSocket } from 'node:tls';
import { buildQueryString, type HttpRequest, HttpResponse } from '@smithy/core/protocols';
import type { Environment } from '../../lib/environment.ts';
import { Failure } from '../../lib/failure.ts';
import { expandHome } from '../../lib/files/folders.ts';
import { SECOND } from '../../lib/time/clock.ts';
import { untilAborted } from '../../lib/waiting.ts';
import type { Operation } from '../operations.ts';
import { caBundleOf, type Profile } from '../setup/profile.ts';

/** For the requests that credential providers make by themselves. */
const INNER_DEADLINE = 8 * SECOND;
/** Enough for the whole of a reply that holds nothing. */
const START_LENGTH = 1000;

/** The progress of one HTTP request. The transport fills in the fields as it goes. */
export interface HttpExchange {
  readonly signal: AbortSignal;
  readonly freshConnection?: boolean;
  /** Whether the caller already has this reply parsed. The SDK is then given an empty one. */
  isKnown?(body: readonly Buffer[]): boolean;
  /** As it was sent, signed. */
  request?: HttpRequest;
  /** Set when an earlier request was sent again. The SDK is then given this to parse, and sends nothing. */
  responseToResent?: HttpResponse;
  host?: string;
  proxy?: string;
  /** Until this is set, not a byte of the request has left. */
  connected?: boolean;
  /** `start` is the body's first characters. Holding all of it would keep each page until a full collection. */
  reply?: { readonly status: number; readonly date: number; readonly start: string };
}

export type Send = (operation: Operation, input: object, exchange: HttpExchange) => Promise<object>;

/**
 * The SDK's request handler, for cwtop's clients and those inside credential providers. The stock one knows no proxy or
 * CA bundle, lets a body stall for ever, and cannot say whether a failed request was sent.
 */
export interface Transport {
  handle(request: HttpRequest, options?: object): Promise<{ response: HttpResponse }>;
  updateHttpClientConfig(): void;
  httpHandlerConfigs(): Record<string, never>;
}

export async function openTransport(profile: Profile, closing: AbortSignal): Promise<Transport> {
  const ca = await readCaBundle(profile);
  const agents = new Map<string, http.Agent>();
  closing.addEventListener('abort', () => {
    for (const agent of agents.values()) agent.destroy();
  });

  async function agentFor(url: URL, proxy: URL | undefined, mayReuse: boolean): Promise<http.Agent> {
    // On a reused connection the agent sends a plain HTTP request without its host in the path, which proxies refuse.
    const keepAlive = mayReuse && !(proxy && url.protocol === 'http:');
    const key = `${url.protocol} ${proxy} ${keepAlive}`;
    // Idle connections are dropped before a NAT gateway silently does.
    const options = { keepAlive, timeout: 70 * SECOND, ca };
    const Agent = proxy ? (await import('proxy-agent')).ProxyAgent : (await protocolOf(url)).Agent;
    const agent =
      agents.get(key) ?? new Agent(proxy ? { ...options, signal: closing, getProxyForUrl: () => proxy.href } : options);
    agents.set(key, agent);
    return agent;
  }

  return {
    async handle(request, options: { exchange?: HttpExchange } = {}) {
      const exchange = options.exchange ?? { signal: AbortSignal.timeout(INNER_DEADLINE) };
      if (exchange.responseToResent) return { response: exchange.responseToResent };
      exchange.request = request;
      const url = urlOf(request);
      const proxy = proxyFor(url, profile.env);
      exchange.host = url.host;
      exchange.proxy = proxy?.host;
      const agent = await agentFor(url, proxy, !exchange.freshConnection);
      const { request: open } = await protocolOf(url);
      closing.throwIfAborted();
      exchange.signal.throwIfAborted();
      const { method, headers } = request;
      const outgoing = open(url, { method, headers, agent, ca, signal: exchange.signal });
      outgoing.once('socket', (socket) => whenConnected(outgoing, socket, () => (exchange.connected = true)));
      // A request that waits for a proxy's tunnel does not notice its signal.
      return { response: await untilAborted(send(outgoing, request.body, exchange), exchange.signal) };
    },
    updateHttpClientConfig() {},
    httpHandlerConfigs: () => ({}),
  };
}

async function send(outgoing: http.ClientRequest, payload: unknown, exchange: HttpExchange): Promise<HttpResponse> {
  const chunks: Buffer[] = [];
  const incoming = await new Promise<http.IncomingMessage>((resolve, reject) => {
    outgoing.on('error', reject).end(payload);
    outgoing.once('response', (reply) => {
      reply.on('error', reject).on('data', (chunk: Buffer) => chunks.push(chunk));
      reply.once('end', () => resolve(reply));
    });
  });
  const parts = chunks.splice(0);
  const status = incoming.statusCode ?? 0;
  const body = status === 200 && exchange.isKnown?.(parts) ? Buffer.from('{}') : Buffer.concat(parts);
  exchange.reply = {
    status,
    date: Date.parse(incoming.headers.date ?? ''),
    start: body.toString('utf8', 0, START_LENGTH),
  };
  const headers = Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]));
  // The SDK changes the prototype of the array that it is given, so it gets a view of its own.
  const toParse = new Uint8Array(body.buffer, body.byteOffset, body.length);
  return new HttpResponse({ statusCode: status, headers, body: toParse });
}

function whenConnected(outgoing: http.ClientRequest, socket: Socket | TLSSocket, run: () => void): void {
  if (outgoing.reusedSocket) run();
  else if ('encrypted' in socket && !socket.authorized) socket.prependOnceListener('secureConnect', run);
  else if (socket.connecting) socket.prependOnceListener('connect', run);
  // When a proxy refuses a tunnel, its agent replays the refusal from a socket that leads nowhere.
  else if (outgoing.protocol === 'http:' || 'encrypted' in socket) run();
}

function urlOf({ protocol, hostname, port, path, query = {} }: HttpRequest): URL {
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ''}${path}`);
  url.search = buildQueryString(query);
  return url;
}

async function protocolOf(url: URL): Promise<typeof import('node:https')> {
  return url.protocol === 'https:' ? import('node:https') : (http as never);
}

/** REQUESTS_CA_BUNDLE often names a folder, in which OpenSSL reads the files that are named by their hashes. */
async function readCertificates(path: string): Promise<string> {
  if (!(await stat(path)).isDirectory()) return readFile(path, 'utf8');
  const names = (await readdir(path)).filter((name) => /^[\da-f]{8}\.\d+$/.test(name));
  return (await Promise.all(names.map((name) => readFile(join(path, name), 'utf8').catch(() => '')))).join('\n');
}

async function readCaBundle(profile: Profile): Promise<string | undefined> {
  const path = caBundleOf(profile);
  if (!path) return undefined;
  const hint = 'Check AWS_CA_BUNDLE, ca_bundle in the profile, and REQUESTS_CA_BUNDLE.';
  const text = await readCertificates(expandHome(path, profile.env)).catch((cause: NodeJS.ErrnoException) => {
    throw new Failure('file', `The CA bundle ${path} cannot be read (${cause.code})`, { hint, cause });
  });
  if (!text.includes('CERTIFICATE-----')) {
    throw new Failure('file', `The CA bundle ${path} holds no PEM certificate`, { hint });
  }
  return text;
}

/** The proxy that a request to `target` goes through, by the variables that curl and the AWS CLI read. */
export function proxyFor(target: URL, env: Environment): URL | undefined {
  const name = `${target.protocol.slice(0, -1)}_proxy`;
  const value = (env[name] || env[name.toUpperCase()])?.trim();
  const exceptions = (env.no_proxy || env.NO_PROXY || '').toLowerCase().split(/[\s,]+/);
  if (!value || exceptions.some((exception) => covers(exception, target))) return undefined;
  const address = value.includes('://') ? value : `http://${value}`;
  // The value may hold a password, so it is not quoted.
  if (!/^(https?|socks(4a?|5h?)?):/i.test(address) || !URL.canParse(address)) {
    throw new Failure('invalid', `${name.toUpperCase()} is not an http, https or socks URL`);
  }
  return new URL(address);
}

function covers(exception: string, target: URL): boolean {
  if (exception === '*') return true;
  const host = target.hostname.replace(/^\[|\]$/g, '');
  if (exception.includes('/')) return isInSubnet(host, exception);
  const domain = exception.replace(/^\*?\./, '');
  const port = target.port || (target.protocol === 'https:' ? '443' : '80');
  const spellings = [host, target.hostname, `${target.hostname}:${port}`];
  return domain !== '' && spellings.some((name) => name === domain || name.endsWith(`.${domain}`));
}

function isInSubnet(host: string, subnet: string): boolean {
  const [network = '', bits = ''] = subnet.split('/');
  const version = isIP(host);
  if (!version || isIP(network) !== version || !/^\d+$/.test(bits)) return false;
  if (Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}
