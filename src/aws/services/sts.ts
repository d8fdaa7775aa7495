import { GetCallerIdentityCommand, STSClient } from '@aws-sdk/client-sts';

export const sdk = { Client: STSClient, commands: { GetCallerIdentity: GetCallerIdentityCommand } };
