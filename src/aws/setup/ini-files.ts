import { readFileSync } from 'node:fs';
import { quietly } from '../../lib/files/expendable.ts';
import type { AwsFiles } from './files.ts';

const HEADING = /^[ \t]*\[(.*?)\][ \t]*([#;].*)?$/gm;
const TYPED_NAME = /^(profile|sso-session|services)\s+(["']?)(.+)\2$/;
const KEY = /^([ \t]*)([\w.-]+)[ \t]*[=:]/gm;
/** Quotes are removed only around a single word, since a `credential_process` needs its own. */
const QUOTED_VALUE = /^([ \t]*[\w.-]+ =[ \t]*)(["'])([^\s"']+)\2[ \t]*$/gm;
/** A command continues on the lines below it that are indented further. */
const COMMAND = /^([ \t]*)credential_process[ \t]*[=:](.*(?:\r?\n\1[ \t]+\S.*)*)/gim;

/** `[profile.NAME]` is the one spelling in which the SDK takes any name. */
function configHeading(written: string): string {
  const [, type, , name] = TYPED_NAME.exec(written) ?? [];
  return written === 'default' ? 'profile.default' : type ? `${type}.${name}` : written;
}

/** The SDK would cut a command at ` ;` or ` #`, so it stays escaped until it is run. */
function escapeCommand(written: string): string {
  const [first = '', ...more] = written.split('\n').map((line) => line.trim());
  return encodeURIComponent([first, ...more.filter((line) => !/^[#;]/.test(line))].join(' ').trim());
}

/** A file's text, with each heading at the start of its line and each setting as `key = value` in lower case. */
async function respell(path: string): Promise<string> {
  const bytes = quietly(() => readFileSync(path));
  if (!bytes) return '';
  const { decodeText } = await import('../../lib/text/decode-text.ts');
  return decodeText(bytes, path)
    .replace(COMMAND, (_lines, indent: string, text: string) => `${indent}credential_process =${escapeCommand(text)}`)
    .replace(HEADING, (_line, written: string) => `[${written.trim()}]`)
    .replace(KEY, (_start, indent: string, key: string) => `${indent}${key.toLowerCase()} =`)
    .replace(QUOTED_VALUE, '$1$3');
}

/**
 * The text of each section, by the name that the SDK needs. As in the AWS CLI, `[DEFAULT]` supplies settings to every
 * section, and of two spellings of one name, such as `[default]` and `[profile default]`, the later replaces the other.
 */
async function readSectionTexts(path: string, nameOf: (written: string) => string): Promise<Map<string, string>> {
  const written = new Map<string, string>();
  for (const section of (await respell(path)).split(/^(?=\[)/m)) {
    const [heading, name] = /^\[(.*)\]/.exec(section) ?? [];
    if (heading && name) written.set(name, `${written.get(name) ?? ''}${section.slice(heading.length)}\n`);
  }
  return new Map([...written].map(([name, text]) => [nameOf(name), `${written.get('DEFAULT') ?? ''}${text}`]));
}

function iniText(sections: ReadonlyMap<string, string>): string {
  return [...sections].map(([name, text]) => `[${name}]${text}`).join('');
}

/** Only the profiles, renamed from `profile.NAME` to `FILE.NAME`. */
function profilesAs(file: string, sections: ReadonlyMap<string, string>): string {
  const profiles = [...sections].filter(([name]) => name.startsWith('profile.'));
  return iniText(new Map(profiles.map(([name, text]) => [name.replace('profile', file), text])));
}

/**
 * Every section of both files. The SDK passes over much that the AWS CLI reads, such as a name with a space or a key in
 * capitals, so it and its providers are handed the two files as one, respelled. Access keys are never combined from the
 * two files, so each file's own profiles are also given, as `config.NAME` and `credentials.NAME`.
 */
export async function readIniFiles(files: AwsFiles): Promise<Record<string, Record<string, string | undefined>>> {
  const [{ externalDataInterceptor, parseKnownFiles }, config, credentials] = await Promise.all([
    import('./sdk-config.ts'),
    readSectionTexts(files.configFilepath, configHeading),
    readSectionTexts(files.filepath, (name) => `profile.${name}`),
  ]);
  const byFile = profilesAs('config', config) + profilesAs('credentials', credentials);
  externalDataInterceptor.interceptFile(files.filepath, byFile);
  externalDataInterceptor.interceptFile(files.configFilepath, iniText(config) + iniText(credentials));
  return parseKnownFiles(files);
}

/** The keys in a file of boto 2 or of the EC2 tools, under the names that a profile gives them. */
export async function readLegacyKeys(path: string): Promise<Record<string, string | undefined>> {
  const sections = (await respell(path)).split(/^(?=\[)/m);
  const text = sections.filter((section) => !/^\[(?!Credentials\])/.test(section)).join('\n');
  const read = (names: string): string | undefined =>
    new RegExp(`^\\s*(?:${names}) =[ \\t]*(\\S+)`, 'm').exec(text)?.[1];
  return {
    aws_access_key_id: read('aws_access_key_id|awsaccesskeyid'),
    aws_secret_access_key: read('aws_secret_access_key|awssecretkey'),
  };
}
