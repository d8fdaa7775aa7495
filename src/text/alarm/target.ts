import { parseAlarmArn, parseArn } from '../../core/arn.ts';
import { Failure } from '../../core/failure.ts';
import { isRegionName } from '../../core/place.ts';
import { REGIONS } from '../../core/regions.ts';
import { type ConsoleTarget, parseConsoleLink } from '../console-link.ts';

/** The subject of CloudWatch's e-mail and the text of its SMS: `ALARM: "checkout-5xx" in EU (Ireland)`. */
const SUBJECT = /^(?:ALARM|OK|INSUFFICIENT_DATA): "(.+)" in [^(]*\((.+)\)$/;

/** What a page held: a console link, an ARN, the subject of a notification, or else an alarm's name. */
export function parseTarget(pasted: string, now: number): ConsoleTarget {
  const text = pasted.trim();
  const link = parseConsoleLink(text, now);
  if (link) return link;
  const arn = parseArn(text);
  if (arn) {
    const where = { region: arn.region || undefined, accountId: arn.accountId || undefined };
    if (where.region && !isRegionName(where.region))
      throw new Failure('invalid', `"${where.region}" in that ARN is not a region`);
    const alarm = parseAlarmArn(text)?.name;
    const dashboard = arn.service === 'cloudwatch' && /^dashboard\/(.+)/.exec(arn.resource)?.[1];
    if (alarm) return { ...where, kind: 'alarm', name: alarm };
    if (dashboard) return { ...where, kind: 'dashboard', name: dashboard };
    throw new Failure('invalid', 'That ARN is not of an alarm or a dashboard', {
      hint: 'To find its metrics, give it to cwtop metrics.',
    });
  }
  if (text === '') throw new Failure('usage', "Give an alarm's name or ARN, or a console link");
  const [, name = text, city] = SUBJECT.exec(text) ?? [];
  return { kind: 'alarm', name, region: [...REGIONS].find(([, each]) => each === city)?.[0], accountId: undefined };
}
