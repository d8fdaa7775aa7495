// AWS publishes no format for these addresses; the forms here are those seen in the console, its e-mails and Grafana.
import { graphFromProperties, graphToProperties } from '../core/dashboard/graph-properties.ts';
import { Failure } from '../core/failure.ts';
import type { Graph } from '../core/graph.ts';
import { isRegionName, partitionOf } from '../core/place.ts';
import { fromJsurl, toJsurl } from './jsurl.ts';

const COMMERCIAL_HOST = 'console.aws.amazon.com';
const HOSTS = new Map([
  ['aws', COMMERCIAL_HOST],
  ['aws-cn', 'console.amazonaws.cn'],
  ['aws-us-gov', 'console.amazonaws-us-gov.com'],
  ['aws-eusc', 'console.amazonaws-eusc.eu'],
]);

export function consoleLink(region: string, fragment: string): string {
  if (!isRegionName(region)) throw new Failure('invalid', `"${region}" is not the name of a region`);
  return `https://${region}.${HOSTS.get(partitionOf(region)) ?? COMMERCIAL_HOST}/cloudwatch/home?region=${region}#${fragment}`;
}

/** Brackets and quotes too, which a chat program would leave off the end of a link. */
function encodeName(name: string): string {
  const encoded = encodeURIComponent(name.replace(/\p{Cs}/gu, '\ufffd'));
  return encoded.replace(/[!'()*~]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function alarmLink(name: string, region: string): string {
  return consoleLink(region, `alarmsV2:alarm/${encodeName(name)}`);
}

export function dashboardLink(name: string, region: string): string {
  return consoleLink(region, `dashboards/dashboard/${encodeName(name)}`);
}

/** `region` is used where the graph names none. */
export function graphLink(graph: Graph, region: string): string {
  const placed = { ...graph, region: graph.region ?? region };
  return consoleLink(placed.region, `metricsV2:graph=${toJsurl(graphToProperties(placed))}`);
}

export type ConsoleTarget = {
  readonly region: string | undefined;
  /** Known only from the addresses that the console uses when signed in to several accounts. */
  readonly accountId: string | undefined;
} & (
  | { readonly kind: 'alarm' | 'dashboard'; readonly name: string }
  | { readonly kind: 'graph'; readonly graph: Graph }
);

const ALARM = /^(?:alarmsV2:alarm\/([^?]+)|alarm:(?:.*;)?name=([^;]+)|s=Alarms&alarm=([^&]+))/;
const DASHBOARD = /^dashboards(?:\/dashboard\/|:name=)([^?;&/]+)/;
const GRAPH = /^metricsV2[:?](?:.*?[;&?])??graph=(.+)/;

function decode(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** The console also writes `$2F` for `%2F`. A link made with `%` escapes has its own dollars escaped. */
function decodeName(text: string): string {
  return decode(text.replace(/\$(?=[\dA-F]{2})/g, '%'));
}

function readGraph(text: string, now: number): Graph {
  if (!/^(\{|%7B)/i.test(text)) return graphFromProperties(fromJsurl(decode(text)), now);
  try {
    return graphFromProperties(JSON.parse(decode(text)), now);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Failure('invalid', 'Cannot read the graph in the link', { hint: 'Copy the whole address.' });
  }
}

/** Undefined for text that is not a link to the AWS console. Throws for one that cwtop cannot open. */
export function parseConsoleLink(text: string, now: number): ConsoleTarget | undefined {
  const address = text.trim().replace(/^<([^|>]*)(?:\|.*)?>$/, '$1');
  const [, host = '', query = '', fragment = ''] = /^https?:\/\/([\w.-]+)\/([^#]*)#?(.*)$/is.exec(address) ?? [];
  if (![...HOSTS.values()].some((known) => `.${host.toLowerCase()}`.endsWith(`.${known}`))) return undefined;
  const region = [/[?&;]region=([\w-]+)/.exec(query)?.[1] ?? '', ...host.split('.')].find(isRegionName);
  const where = { region, accountId: /^(\d{12})-/.exec(host)?.[1] };

  const alarm = ALARM.exec(fragment)?.slice(1).find(Boolean);
  if (alarm) return { ...where, kind: 'alarm', name: decodeName(alarm) };
  const dashboard = DASHBOARD.exec(fragment)?.[1];
  if (dashboard) return { ...where, kind: 'dashboard', name: decodeName(dashboard) };
  const written = GRAPH.exec(fragment)?.[1];
  const graph = written === undefined ? undefined : readGraph(written, now);
  if (!graph?.rows.length) throw new Failure('invalid', 'That console link is not to an alarm, a dashboard or a graph');
  const own = graph.region ?? region;
  return { ...where, region: own, kind: 'graph', graph: own ? { ...graph, region: own } : graph };
}
