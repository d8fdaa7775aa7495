import { ACCOUNT_ID } from '../../seed.ts';
import type { Resource } from '../metrics/publish.ts';
import { HOME_REGION } from '../story.ts';

type Box = readonly [x: number, y: number, width: number, height: number];

export const alarmArn = (name: string): string => `arn:aws:cloudwatch:${HOME_REGION}:${ACCOUNT_ID}:alarm:${name}`;

export function widget(type: string, [x, y, width, height]: Box, properties: object): object {
  return { type, x, y, width, height, properties };
}

export function graph(box: Box, title: string, properties: object): object {
  return widget('metric', box, { title, region: HOME_REGION, view: 'timeSeries', period: 60, ...properties });
}

export function row([namespace, dimensions]: Resource, name: string, options?: object): unknown[] {
  return [namespace, name, ...Object.entries(dimensions).flat(), ...(options ? [options] : [])];
}

/** A part of a label that CloudWatch fills in. */
export const dynamic = (part: string): string => `\${${part}}`;
