import { existsSync } from 'node:fs';
import { isRegionName } from '../../cloudwatch/place.ts';
import type { Environment } from '../../lib/environment.ts';
import { Failure } from '../../lib/failure.ts';
import { awsFiles } from './files.ts';
import { readIniFiles } from './ini-files.ts';

export type Section = Readonly<Record<string, string | undefined>>;

/** A profile of the AWS files, with the variables that override it. */
export interface Profile {
  readonly name: string;
  /** Named by `--profile` or in the app, so that keys in the environment do not override it. */
  readonly chosen: boolean;
  readonly values: Section;
  /** Every section of both files, by name. */
  readonly sections: ReadonlyMap<string, Section>;
  readonly env: Environment;
}

/** The empty profile that goes with fixed keys, where the AWS files and variables are ignored. */
export const NO_PROFILE: Profile = { name: 'default', chosen: false, values: {}, sections: new Map(), env: {} };

/** Read afresh each time, so that a new login is noticed. */
export async function readSections(env: Environment): Promise<Map<string, Section>> {
  const files = awsFiles(env);
  if (!Object.values(files).some((path) => existsSync(path))) return new Map();
  return new Map(Object.entries(await readIniFiles(files)));
}

export function profileNames(sections: Profile['sections']): string[] {
  return [...sections.keys()].filter((name) => !/^(sso-session|services|config|credentials)\./.test(name)).sort();
}

export function profileName(chosen: string | undefined, env: Environment): string {
  return chosen || env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE || 'default';
}

/** A command for the user to paste. A profile name with shell syntax in it is replaced by NAME. */
export function awsCommand(command: string, profile: string): string {
  const name = /^\w[\w @+.%:/-]*$/.test(profile) ? profile : 'NAME';
  return `aws ${command} --profile ${name.includes(' ') ? `"${name}"` : name}`;
}

export async function readProfile(chosen: string | undefined, env: Environment): Promise<Profile> {
  const name = profileName(chosen, env);
  const sections = await readSections(env);
  const values = sections.get(name);
  if (!values && name !== 'default') {
    const known = profileNames(sections);
    const { configFilepath, filepath } = awsFiles(env);
    throw new Failure('no-credentials', `There is no profile ${name} in ${configFilepath} or ${filepath}`, {
      hint: known.length > 0 ? `Profiles: ${known.join(', ')}.` : `Run: ${awsCommand('configure', name)}`,
    });
  }
  return { name, chosen: Boolean(chosen), values: values ?? {}, sections, env };
}

/** A key of the profile, unless the variable of the same name (`ca_bundle`, `AWS_CA_BUNDLE`) overrides it. */
function setting({ env, values }: Profile, key: string): string | undefined {
  return env[`AWS_${key.toUpperCase()}`] || values[key] || undefined;
}

export function caBundleOf(profile: Profile): string | undefined {
  return setting(profile, 'ca_bundle') || profile.env.REQUESTS_CA_BUNDLE || undefined;
}

export function isSwitchedOn(profile: Profile, key: string): boolean {
  return setting(profile, key)?.toLowerCase() === 'true';
}

/** A service's endpoint, looked up in the AWS CLI's order. Undefined means AWS's own endpoint for the region. */
export function endpointOf(profile: Profile, service: string, given?: string): string | undefined {
  const url = given || configuredEndpoint(profile, service);
  if (url && !(/^https?:\/\//i.test(url) && URL.canParse(url))) {
    throw new Failure(given ? 'usage' : 'invalid', `The endpoint ${url} is not an http:// or https:// URL`);
  }
  return url;
}

function configuredEndpoint(profile: Profile, service: string): string | undefined {
  if (isSwitchedOn(profile, 'ignore_configured_endpoint_urls')) return undefined;
  const { env, values, sections, name } = profile;
  const fromEnv = env[`AWS_ENDPOINT_URL_${service.toUpperCase()}`] || env.AWS_ENDPOINT_URL;
  if (fromEnv) return fromEnv;
  const services = values.services ? sections.get(`services.${values.services}`) : {};
  // Going to AWS itself instead could change the wrong account.
  if (!services) throw new Failure('invalid', `Profile ${name} names [services ${values.services}], which is missing`);
  return services[`${service}.endpoint_url`] || values.endpoint_url || undefined;
}

export interface ResolvedRegion {
  readonly name: string;
  /** Where the region was found, in words. */
  readonly origin: string;
}

export const FROM_INSTANCE = 'the EC2 metadata service';

export function mayAskInstance(env: Environment): boolean {
  return (env.AWS_EC2_METADATA_DISABLED || 'false').toLowerCase() === 'false';
}

/** Looks for the region in the AWS CLI's order. */
export async function findRegion(given: string | undefined, profile: Profile): Promise<ResolvedRegion> {
  const { env } = profile;
  const places: [origin: string, read: () => string | undefined | Promise<string | undefined>][] = [
    ['--region', () => given],
    ['AWS_REGION', () => env.AWS_REGION],
    ['AWS_DEFAULT_REGION', () => env.AWS_DEFAULT_REGION],
    [`profile ${profile.name}`, () => profile.values.region],
  ];
  if (mayAskInstance(env)) places.push([FROM_INSTANCE, instanceRegion]);

  for (const [origin, read] of places) {
    const name = (await read())?.trim();
    if (!name) continue;
    if (isRegionName(name)) return { name, origin };
    throw new Failure(given ? 'usage' : 'no-region', `"${name}", from ${origin}, is not the name of a region`, {
      hint: 'A region looks like us-east-1.',
    });
  }
  throw new Failure('no-region', `No region is set: tried ${places.map(([origin]) => origin).join(', ')}`, {
    hint: 'Pass --region us-east-1, or try cwtop without an account: cwtop --sandbox',
  });
}

async function instanceRegion(): Promise<string | undefined> {
  const { default: ask } = (await import('./sdk-config.ts')).NODE_REGION_CONFIG_OPTIONS;
  try {
    return typeof ask === 'function' ? await ask() : undefined;
  } catch {
    return undefined;
  }
}
