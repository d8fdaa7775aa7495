import { fromHttp, fromIni, fromInstanceMetadata, fromTokenFile } from '@aws-sdk/credential-providers';
import type { Transport } from '../net/transport.ts';
import { commonConfig, SILENT } from '../services/client.ts';
import { confineCredentialProcess } from './credential-process.ts';
import { awsFiles, type Profile } from './profile.ts';
import { mayAskInstance } from './region.ts';
import type { Keys, Source } from './source.ts';

export interface ProviderSetup {
  readonly profile: Profile;
  readonly region: string;
  readonly transport: Transport;
  readonly askMfa: (serial: string) => Promise<string>;
  readonly closing: AbortSignal;
}

/** A new provider each time: the SDK's own memory of keys would hide a new login. */
export async function fetchKeys(source: Source, setup: ProviderSetup): Promise<Keys> {
  const { profile, region, transport } = setup;
  const { env } = profile;
  const init = {
    ...awsFiles(env),
    profile: profile.name,
    ignoreCache: true,
    logger: SILENT,
    // The region goes to STS alone: SSO has one of its own.
    parentClientConfig: { region: async (): Promise<string> => region },
    clientConfig: { ...commonConfig(profile, transport), maxAttempts: 2, ignoreConfiguredEndpointUrls: false },
  };
  switch (source.kind) {
    case 'profile':
      confineCredentialProcess(env, setup.closing);
      return fromIni({ ...init, mfaCodeProvider: setup.askMfa })();
    case 'web-identity':
      return fromTokenFile({
        ...init,
        webIdentityTokenFile: env.AWS_WEB_IDENTITY_TOKEN_FILE,
        roleArn: env.AWS_ROLE_ARN,
        roleSessionName: env.AWS_ROLE_SESSION_NAME,
      })();
    case 'container':
      return fromHttp({
        logger: SILENT,
        maxRetries: 1,
        awsContainerCredentialsFullUri: env.AWS_CONTAINER_CREDENTIALS_FULL_URI,
        awsContainerCredentialsRelativeUri: env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI,
        awsContainerAuthorizationToken: env.AWS_CONTAINER_AUTHORIZATION_TOKEN,
        awsContainerAuthorizationTokenFile: env.AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE,
      })();
    default:
      if (!mayAskInstance(env)) throw new Error('The EC2 metadata service is switched off');
      return fromInstanceMetadata({ logger: SILENT, profile: profile.name })();
  }
}
