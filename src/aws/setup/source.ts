import { parseArn } from '../../cloudwatch/arn.ts';
import { Failure } from '../../lib/failure.ts';
import { oneLine } from '../call/fault.ts';
import { awsFiles, legacyFiles } from './files.ts';
import { readLegacyKeys } from './ini-files.ts';
import { chainOf, keysInEnvironment, keysInSection, methodOfProfile, type SignInMethod } from './method.ts';
import { awsCommand, mayAskInstance, type Profile } from './profile.ts';

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
  readonly accountId?: string;
}

/** Who the keys stand for. Equal names mean equal rights in the same account. */
export interface Principal {
  readonly name: string;
  readonly accountId?: string;
}

/** Where credentials will come from, as far as the files and variables tell without asking anyone. */
export interface CredentialSource {
  readonly kind: 'keys' | 'profile' | 'web-identity' | 'container' | 'instance';
  /** The source in words, to follow "from" in a message. */
  readonly label: string;
  /** A sentence that says what to do when the credentials have expired. */
  readonly renewal: string;
  readonly keys?: Keys;
  /** How to get keys, where there are none yet. */
  readonly method?: SignInMethod;
  /** Set when it is known without signing in. Processes with separate sessions of one role can then share replies. */
  readonly principal?: Principal;
  readonly needsMfa?: boolean;
}

export function givenSource(keys: Keys): CredentialSource {
  return { kind: 'keys', label: 'the sandbox', renewal: 'Start cwtop again.', keys };
}

function sourceOf(
  kind: CredentialSource['kind'],
  label: string,
  method: SignInMethod,
  renewal = renewalOf(method),
): CredentialSource {
  return {
    ...{ kind, label, renewal, method },
    keys: method.kind === 'keys' ? method.keys : undefined,
    principal: principalOf(method),
    needsMfa: chainOf(method).some((link) => link.kind === 'role' && link.request.SerialNumber),
  };
}

/** In the AWS CLI's order, in which keys in the environment beat AWS_PROFILE but not `--profile`. */
export async function findSource(profile: Profile): Promise<CredentialSource> {
  const { env, values, chosen } = profile;
  const exported = chosen ? undefined : keysInEnvironment(env);
  if (exported) {
    const renewal = 'Export new keys and start cwtop again, or use a profile, which is renewed without a restart.';
    return sourceOf('keys', 'the environment', exported, renewal);
  }
  const method = methodOfProfile(profile);
  if (method?.kind === 'web-identity' && !values.role_arn) {
    return sourceOf('web-identity', 'the web identity token', method);
  }
  if (method) return sourceOf('profile', `profile ${profile.name}`, method);
  // The files of AWS's older tools still count, and come before the machine's own role.
  for (const path of legacyFiles(env)) {
    const keys = keysInSection(await readLegacyKeys(path));
    if (keys) return sourceOf('keys', path, keys, 'Put new keys in that file.');
  }
  return env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI
    ? sourceOf('container', "the container's role", { kind: 'container' })
    : sourceOf('instance', "the instance's role", { kind: 'instance' });
}

function renewalOf(method: SignInMethod): string {
  switch (method.kind) {
    case 'role':
      return renewalOf(method.from);
    case 'keys':
      return method.profile === undefined
        ? 'Export new keys and start cwtop again.'
        : `Put new keys in the profile, or run: ${awsCommand('configure', method.profile)}`;
    case 'web-identity':
      return `Renew the token in ${method.tokenFile}.`;
    case 'process':
      return `Run the credential_process of profile ${method.profile} in a shell, and sign in.`;
    case 'sso':
      return `Run: ${awsCommand('sso login', method.profile)}`;
    case 'login':
      return `Run: ${awsCommand('login', method.profile)}`;
    case 'broken':
      return 'Check the profile in the AWS files.';
    default:
      return `Check the ${method.kind}'s role.`;
  }
}

function principalOf(method: SignInMethod): Principal | undefined {
  if (method.kind === 'role') return rolePrincipal(method.request.RoleArn);
  if (method.kind === 'web-identity') return rolePrincipal(method.roleArn);
  if (method.kind === 'keys') return { name: method.keys.accessKeyId };
  if (method.kind !== 'sso') return undefined;
  const { sso_account_id: accountId, sso_role_name: role } = method.values;
  return { name: `${accountId}/${role}`, accountId };
}

function rolePrincipal(arn: string): Principal {
  return { name: arn, accountId: parseArn(arn)?.accountId || undefined };
}

const NETWORK = /\bE(CONN[A-Z]+|NOTFOUND|AI_AGAIN|[A-Z]+UNREACH|TIMEDOUT)\b|socket hang up|time(d )?out|certificate/i;
const EXPIRED = /expired|aws (sso )?login|reauthenticate|UnauthorizedException/i;

export function isWrongMfaCode(error: unknown): boolean {
  return error instanceof Error && /MultiFactorAuthentication|tokenCode/.test(error.message);
}

/** Classifies a sign-in error by its message, since the SDK's providers keep nothing else of the cause. */
export function credentialFailure(cause: unknown, source: CredentialSource, profile: Profile): Failure {
  if (cause instanceof Failure) return cause;
  if (source.kind === 'instance') return nothingFound(profile);
  const { name, message, code = '' } = cause as Error & { code?: string };
  const reason = oneLine(message || code || name);
  const details = { hint: source.renewal, cause };
  if (isWrongMfaCode(cause)) return new Failure('no-credentials', `The MFA code for ${source.label} was not accepted`);
  if (name === 'AccessDenied') {
    const action = /sts:AssumeRole\w*/.exec(reason)?.[0] ?? 'sts:AssumeRole';
    return new Failure('no-credentials', `The role of ${source.label} cannot be assumed: ${reason}`, {
      hint: `It needs ${action}, in the caller's policy and in the role's trust policy.`,
      cause,
    });
  }
  if (NETWORK.test(`${code} ${reason}`)) {
    return new Failure('unreachable', `Cannot reach the service that signs in ${source.label}: ${reason}`, { cause });
  }
  if (EXPIRED.test(`${name} ${reason}`)) {
    return new Failure('expired', `The session of ${source.label} has expired`, details);
  }
  return new Failure('no-credentials', `No credentials from ${source.label}: ${reason}`, details);
}

function nothingFound({ env, name, chosen }: Profile): Failure {
  const { configFilepath, filepath } = awsFiles(env);
  const tried = [
    ...(chosen ? [] : ['AWS_ACCESS_KEY_ID with AWS_SECRET_ACCESS_KEY', 'a web identity token']),
    `profile ${name} in ${filepath} and ${configFilepath}`,
    'a container role',
    mayAskInstance(env) ? 'an instance role' : 'but not an instance role (AWS_EC2_METADATA_DISABLED is set)',
  ];
  return new Failure('no-credentials', `No AWS credentials: tried ${tried.join(', ')}`, {
    hint: 'Run aws configure or aws configure sso, or try cwtop without an account: cwtop --sandbox',
  });
}
