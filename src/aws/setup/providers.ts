import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import {
  type AssumeRoleWithWebIdentityRequest,
  getDefaultRoleAssumer,
  getDefaultRoleAssumerWithWebIdentity,
} from '@aws-sdk/client-sts';
import {
  fromHttp,
  fromInstanceMetadata,
  fromLoginCredentials,
  fromSSO,
  fromTokenFile,
} from '@aws-sdk/credential-providers';
import type { Environment } from '../../lib/environment.ts';
import { expandHome } from '../../lib/files/folders.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Transport } from '../call/transport.ts';
import type { AskMfa } from '../connection.ts';
import { commonConfig, endpointConfig, SILENT } from '../services/client.ts';
import { awsFiles } from './files.ts';
import type { RoleRequest, SignInMethod } from './method.ts';
import { endpointOf, mayAskInstance, type Profile, type Section } from './profile.ts';
import type { Keys } from './source.ts';
import { isWrongMfaCode } from './source.ts';

interface ProviderSetup {
  readonly profile: Profile;
  readonly region: string;
  readonly transport: Transport;
  readonly askMfa: AskMfa;
  readonly runProcess: (values: Section) => Promise<Keys>;
  readonly now: number;
  /** Keys that AWS has turned down, which the AWS CLI's cache may still hold. */
  readonly refused: ReadonlySet<string>;
}

const MFA_TRIES = 3;
/** The hosts that the SSO clients call, and their names in the endpoint settings. */
const SSO_SERVICES: readonly [RegExp, string][] = [
  [/^portal\.sso/, 'sso'],
  [/^oidc/, 'sso_oidc'],
];

/** Makes a new provider on every call, since a provider caches its keys and would hide a new login. */
export async function fetchKeys(method: SignInMethod, setup: ProviderSetup): Promise<Keys> {
  const { profile } = setup;
  const { env } = profile;
  switch (method.kind) {
    case 'broken':
      throw new Error(method.problem);
    case 'keys':
      return method.keys;
    case 'process':
      return setup.runProcess(method.values);
    case 'role': {
      const cached = await cachedRoleKeys(method.request, env, setup.now);
      if (cached && !setup.refused.has(cached.accessKeyId)) return cached;
      return assumeRole(await fetchKeys(method.from, setup), method.request, setup);
    }
    case 'sso':
    case 'login':
      return (method.kind === 'sso' ? fromSSO : fromLoginCredentials)({
        ...awsFiles(env),
        profile: method.profile,
        ignoreCache: true,
        logger: SILENT,
        clientConfig: { ...commonConfig(profile, withEndpoints(setup)), maxAttempts: 2 },
      })({ callerClientConfig: { region: async () => setup.region } });
    case 'web-identity':
      return fromTokenFile({
        logger: SILENT,
        webIdentityTokenFile: expandHome(method.tokenFile, env),
        roleArn: method.roleArn,
        roleSessionName: method.sessionName,
        roleAssumerWithWebIdentity: (request: AssumeRoleWithWebIdentityRequest): Promise<Keys> =>
          getDefaultRoleAssumerWithWebIdentity(stsConfig(setup))(request),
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
    case 'instance':
      if (!mayAskInstance(env)) throw new Error('The EC2 metadata service is switched off');
      return fromInstanceMetadata({ logger: SILENT, profile: profile.name })();
  }
}

async function assumeRole(keys: Keys, role: RoleRequest, setup: ProviderSetup): Promise<Keys> {
  const request = { ...role, RoleSessionName: role.RoleSessionName ?? `cwtop-${setup.now}` };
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

/** The AWS CLI stops using a session this long before it ends. */
const MARGIN = 15 * MINUTE;

/** The CLI hashes the request as Python writes JSON: keys sorted, with spaces, and only ASCII. */
function cacheFileOf(request: RoleRequest): string {
  const members = Object.entries(request)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  const json = `{${members.sort().join(', ')}}`.replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `~/.aws/cli/cache/${createHash('sha1').update(json).digest('hex')}.json`;
}

/** The AWS CLI's cached session for this role. Using it saves asking for an MFA code again. */
async function cachedRoleKeys(request: RoleRequest, env: Environment, now: number): Promise<Keys | undefined> {
  try {
    const { Credentials } = JSON.parse(await readFile(expandHome(cacheFileOf(request), env), 'utf8'));
    const { AccessKeyId: accessKeyId, SecretAccessKey: secretAccessKey, SessionToken: sessionToken } = Credentials;
    const expiration = new Date(Credentials.Expiration.replace(/UTC$/, 'Z'));
    const isWhole = [accessKeyId, secretAccessKey, sessionToken].every((part) => typeof part === 'string');
    const lasts = expiration.getTime() - now >= MARGIN;
    return isWhole && lasts ? { accessKeyId, secretAccessKey, sessionToken, expiration } : undefined;
  } catch {
    // Without a readable session, the role is assumed afresh.
    return undefined;
  }
}
