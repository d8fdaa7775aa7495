import type { Service } from '../operations.ts';

const LONGEST = 300;

export const SERVICE_NAMES: Readonly<Record<Service, string>> = {
  cloudwatch: 'CloudWatch',
  sts: 'STS',
  sns: 'SNS',
  cloudtrail: 'CloudTrail',
  ec2: 'EC2',
};

/** Someone else's message, as a short line with no control characters and no session token. */
export function oneLine(text: string): string {
  const line = text
    .replace(/x-amz-security-token[:=]\s*\S+/gi, '[token]')
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
  return line.length > LONGEST ? `${line.slice(0, LONGEST)}…` : line;
}
