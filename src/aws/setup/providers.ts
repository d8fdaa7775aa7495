import {
  type AssumeRoleRequest,
  type AssumeRoleWithWebIdentityRequest,
  getDefaultRoleAssumer,
  getDefaultRoleAssumerWithWebIdentity,
} from '@aws-sdk/client-sts';
import { fromHttp, fromIni, fromInstanceMetadata, fromTokenFile } from '@aws-sdk/credential-providers';
import type { AskMfa } from '../connection.ts';
import type { Transport } from '../net/transport.ts';
import { commonConfig, endpointConfig, SILENT } from '../services/client.ts';
import { isWrongMfaCode } from './credential-failure.ts';
import { confineCredentialProcess } from './credential-process.ts';
import { awsFiles, endpointOf, type Profile } from './profile.ts';
import { mayAskInstance } from './region.ts';
import type { Keys, Source } from './source.ts';

interface ProviderSetup {
  readonly profile: Profile;
  readonly region: string;
  readonly transport: Transport;
  readonly askMfa: AskMfa;
  readonly closing: AbortSignal;
}

const MFA_TRIES = 3;
/** The hosts that the SSO clients call, and their names in the endpoint settings. */
const SSO_SERVICES: readonly [RegExp, string][] = [
  [/^portal\.sso/, 'sso'],
  [/^oidc/, 'sso_oidc'],
];

/** A new provider each time: the SDK's own memory of keys would hide a new login. */
export async function fetchKeys(source: Source, setup: ProviderSetup): Promise<Keys> {
  const { profile } = setup;
  const { env } = profile;
  const init = {
    ...awsFiles(env),
    profile: profile.name,
    ignoreCache: true,
    logger: SILENT,
    clientConfig: { ...commonConfig(profile, withEndpoints(setup)), maxAttempts: 2 },
    roleAssumerWithWebIdentity: (request: AssumeRoleWithWebIdentityRequest): Promise<Keys> =>
      getDefaultRoleAssumerWithWebIdentity(stsConfig(setup))(request),
  };
  switch (source.kind) {
    case 'profile':
      confineCredentialProcess(env, setup.closing);
      return fromIni({
        ...init,
        // The SDK would ask before the source profile has signed in, and crash if that failed in the meantime.
        mfaCodeProvider: async () => '',
        roleAssumer: (keys, request) => assumeRole(keys, request, setup),
      })({ callerClientConfig: { region: async () => setup.region } });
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

async function assumeRole(keys: Keys, request: AssumeRoleRequest, setup: ProviderSetup): Promise<Keys> {
  const assume = getDefaultRoleAssumer(stsConfig(setup));
  const serial = request.SerialNumber;
  if (!serial) return assume(keys, request);
  for (let tries = 1; ; tries++) {
    const TokenCode = await setup.askMfa(serial, tries > 1 ? 'That code was not accepted.' : undefined);
    try {
      return await assume(keys, { ...request, TokenCode });
    } catch (error) {
      if (tries === MFA_TRIES || !isWrongMfaCode(error)) throw error;
    }
  }
}

function stsConfig({ profile, region, transport }: ProviderSetup): object {
  return { ...commonConfig(profile, transport), ...endpointConfig(endpointOf(profile, 'sts')), region, maxAttempts: 2 };
}

/**
 * The SSO and sign-in clients share one configuration, and would take their endpoints from the default profile rather
 * than this one. Their requests are not signed, so they can be redirected as they leave.
 */
function withEndpoints({ profile, transport }: ProviderSetup): Transport {
  return {
    ...transport,
    handle(request, options) {
      const service = SSO_SERVICES.find(([host]) => host.test(request.hostname))?.[1] ?? 'signin';
      const endpoint = endpointOf(profile, service);
      if (endpoint) {
        const { protocol, hostname, port, host, pathname } = new URL(endpoint);
        const path = pathname.replace(/\/$/, '') + request.path;
        Object.assign(request, { protocol, hostname, port: Number(port), path, headers: { ...request.headers, host } });
      }
      return transport.handle(request, options);
    },
  };
}
