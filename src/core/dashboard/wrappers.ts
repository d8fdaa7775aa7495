import { parseArn } from '../arn.ts';
import { Failure } from '../failure.ts';
import { isObject } from '../json.ts';
import { type Body, isBody, LARGEST_BODY, requireWithinLimits } from './body.ts';
import { asList, asObject, asText, type JsonObject } from './loose.ts';

export interface Unwrapped {
  readonly body: Body;
  /** The dashboard's name, where its wrapper gives one. */
  readonly name?: string;
  /** The account that it was read from, where its wrapper says. */
  readonly accountId?: string;
}

const BODY_KEYS = /^(dashboard_?body|body)$/i;
const NAME_KEYS = /^dashboard_?name$/i;

const valueAt = (object: JsonObject, key: RegExp): unknown =>
  Object.entries(object).find(([name]) => key.test(name))?.[1];

/** A variable whose value cannot be worked out stays as a placeholder. */
function substituted(text: string, variables: JsonObject): string {
  const values = new Map(
    Object.entries(variables).map(([name, value]) => [name, cloudFormationText(value) ?? asText(value)]),
  );
  let { length } = text;
  return text.replace(/\$\{([^{}]{1,255})\}/g, (whole, name: string) => {
    const value = values.get(name) ?? whole;
    length += value.length - whole.length;
    // Values that are themselves an Fn::Sub could multiply without end.
    if (length > LARGEST_BODY) throw new Failure('invalid', 'Fn::Sub makes the dashboard larger than 10 MB');
    return value;
  });
}

/** CloudFormation builds the body's text from parts; each reference becomes a placeholder that `--var` can fill. */
function cloudFormationText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  const {
    Ref: ref,
    'Fn::Sub': sub,
    'Fn::Join': join,
    'Fn::GetAtt': attribute,
    'Fn::ImportValue': imported,
  } = asObject(value);
  if (sub) {
    const [template, variables] = [sub].flat();
    const text = asText(template);
    return text && substituted(text, asObject(variables));
  }
  if (join) {
    const [separator, parts] = asList(join);
    const texts = asList(parts).map((part) => cloudFormationText(part) ?? `\${${Object.keys(asObject(part))[0]}}`);
    return texts.join(typeof separator === 'string' ? separator : '');
  }
  const name = asText(ref) ?? asText(imported) ?? (attribute ? [attribute].flat().join('.') : undefined);
  return name && `\${${name}}`;
}

function onlyDashboardResource(resources: JsonObject, source: string): unknown {
  const dashboards = Object.entries(resources).filter(
    ([, item]) => asObject(item).Type === 'AWS::CloudWatch::Dashboard',
  );
  if (dashboards.length <= 1) return asObject(dashboards[0]?.[1]).Properties;
  throw new Failure('invalid', `${source} holds several dashboards: ${dashboards.map(([id]) => id).join(', ')}`, {
    hint: 'Put the one to open in a file of its own.',
  });
}

const isWidget = (value: unknown): boolean => isObject(value) && isObject(value.properties);

/**
 * Finds the body in whatever people keep: the body itself, the AWS CLI's input or output, a CloudFormation template,
 * a list of widgets, one widget, or a graph's source as the console copies it.
 */
export function unwrapBody(document: unknown, source: string, parse: (text: string) => unknown): Unwrapped {
  const found = (body: Body): Unwrapped => ({ body: requireWithinLimits(body, source) });
  if (isBody(document)) return found(document);
  if (typeof document === 'string' && /^\s*[{[]/.test(document)) return unwrapBody(parse(document), source, parse);
  if (Array.isArray(document) && document.some(isWidget)) return found({ widgets: document });
  if (isWidget(document)) return found({ widgets: [document] });
  const object = asObject(document);
  if (Array.isArray(object.metrics)) return found({ widgets: [{ type: 'metric', width: 24, properties: object }] });
  if (typeof object.widgets === 'string') return found({ ...object, widgets: [object.widgets] });
  if (isObject(object.Resources)) return unwrapBody(onlyDashboardResource(object.Resources, source), source, parse);
  const inner = valueAt(object, BODY_KEYS);
  if (inner === undefined) {
    const hint = 'panels' in object ? 'It looks like a Grafana dashboard, which is another format.' : undefined;
    throw new Failure('invalid', `${source} is not a CloudWatch dashboard: it has no list of "widgets"`, { hint });
  }
  const { body } = unwrapBody(cloudFormationText(inner) ?? asObject(inner)['Fn::ToJsonString'] ?? inner, source, parse);
  const accountId = parseArn(asText(object.DashboardArn) ?? '')?.accountId;
  return { body, name: asText(valueAt(object, NAME_KEYS)), accountId };
}
