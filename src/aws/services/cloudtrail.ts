import { CloudTrailClient, LookupEventsCommand } from '@aws-sdk/client-cloudtrail';

export const sdk = { Client: CloudTrailClient, commands: { LookupEvents: LookupEventsCommand } };
