import { parseArn } from '../../core/arn.ts';
import { awsCommand, type Profile, type Section } from './profile.ts';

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
export interface Source {
  readonly kind: 'keys' | 'profile' | 'web-identity' | 'container' | 'instance';
  /** In words, to follow "from". */
  readonly label: string;
  /** What to do when they have expired, as a sentence. */
  readonly renewal: string;
  readonly keys?: Keys;
  /** Set where it outlasts the keys, so that panes with separate sessions of one role know that they are alike. */
  readonly principal?: Principal;
  readonly needsMfa?: boolean;
}

const SIGN_IN_KEYS = ['aws_access_key_id', 'sso_session', 'sso_start_url', 'credential_process', 'login_session'];

export function givenSource(keys: Keys): Source {
  return { kind: 'keys', label: 'the sandbox', renewal: 'Start cwtop again.', keys };
}

/** In the AWS CLI's order, in which keys in the environment beat AWS_PROFILE but not `--profile`. */
export function findSource(profile: Profile): Source {
  const { env, values, chosen } = profile;
  if (!chosen && env.AWS_ACCESS_KEY_ID && env.AWS_SECRET_ACCESS_KEY) {
    return {
      kind: 'keys',
      label: 'the environment',
      renewal: 'Export new keys and start cwtop again, or use a profile, which is renewed without a restart.',
      keys: {
        accessKeyId: env.AWS_ACCESS_KEY_ID.trim(),
        secretAccessKey: env.AWS_SECRET_ACCESS_KEY.trim(),
        sessionToken: (env.AWS_SESSION_TOKEN || env.AWS_SECURITY_TOKEN)?.trim() || undefined,
      },
    };
  }
  if (values.role_arn) return profileSource(profile);
  if (!chosen && env.AWS_WEB_IDENTITY_TOKEN_FILE && env.AWS_ROLE_ARN) {
    return {
      kind: 'web-identity',
      label: 'the web identity token',
      renewal: `Renew the token in ${env.AWS_WEB_IDENTITY_TOKEN_FILE}.`,
      principal: rolePrincipal(env.AWS_ROLE_ARN),
    };
  }
  if (SIGN_IN_KEYS.some((key) => values[key])) return profileSource(profile);
  if (env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI) {
    return { kind: 'container', label: "the container's role", renewal: "Check the container's role." };
  }
  return { kind: 'instance', label: "the instance's role", renewal: "Check the instance's role." };
}

function profileSource(profile: Profile): Source {
  const chain = chainOf(profile);
  const [name, values] = chain.at(-1) ?? [profile.name, profile.values];
  return {
    kind: 'profile',
    label: `profile ${profile.name}`,
    renewal: renewalOf(name, values),
    principal: principalOf(profile.values),
    needsMfa: chain.some(([, link]) => link.role_arn && link.mfa_serial),
  };
}

/** The profile and each `source_profile` behind it. The last is the one that signs in. */
function chainOf({ name, sections }: Profile): [string, Section][] {
  const chain = new Map<string, Section>();
  for (let next: string | undefined = name; next && !chain.has(next); ) {
    const values: Section = sections.get(next) ?? {};
    chain.set(next, values);
    next = values.role_arn && values.source_profile;
  }
  return [...chain];
}

function renewalOf(name: string, values: Section): string {
  if (values.aws_access_key_id) return `Put new keys in the profile, or run: ${awsCommand('configure', name)}`;
  if (values.web_identity_token_file) return `Renew the token in ${values.web_identity_token_file}.`;
  if (values.credential_process) return `Run the credential_process of profile ${name} in a shell, and sign in.`;
  if (values.sso_session || values.sso_start_url) return `Run: ${awsCommand('sso login', name)}`;
  if (values.login_session) return `Run: ${awsCommand('login', name)}`;
  return `Check the source of profile ${name}.`;
}

function principalOf(values: Section): Principal | undefined {
  if (values.role_arn && (values.source_profile || values.credential_source)) return rolePrincipal(values.role_arn);
  if (values.aws_access_key_id) return { name: values.aws_access_key_id };
  if (values.role_arn && values.web_identity_token_file) return rolePrincipal(values.role_arn);
  if (values.credential_process || !values.sso_account_id) return undefined;
  return { name: `${values.sso_account_id}/${values.sso_role_name}`, accountId: values.sso_account_id };
}

function rolePrincipal(arn: string): Principal {
  return { name: arn, accountId: parseArn(arn)?.accountId || undefined };
}
