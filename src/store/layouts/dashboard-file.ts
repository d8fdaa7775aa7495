import { basename } from 'node:path';
import { LARGEST_BODY } from '../../core/dashboard/body.ts';
import { countBodies, embeddedJson, templateToJson } from '../../core/dashboard/template/template-text.ts';
import { encodedValue } from '../../core/dashboard/template/terraform.ts';
import { type Unwrapped, unwrapBody } from '../../core/dashboard/wrappers.ts';
import { Failure } from '../../core/failure.ts';
import { isObject } from '../../core/json.ts';
import { parseJsonText } from '../json-text.ts';
import { readText, readTextFile } from '../text-file.ts';

export interface DashboardFile extends Unwrapped {
  readonly notes: readonly string[];
}

const ABOUT_LOOPS = "This template's loops are shown once, and its conditions as if they were true";

function parseTemplate(text: string, source: string, note: (note: string) => void): unknown {
  try {
    return parseJsonText(text, source);
  } catch (error) {
    const embedded = embeddedJson(text);
    const encoded = embedded === undefined ? encodedValue(text, () => note(ABOUT_LOOPS)) : undefined;
    const count = countBodies(text);
    if ((embedded ?? encoded) && count > 1) note(`${source} holds ${count} dashboards, and this is only one of them`);
    if (isObject(encoded)) return encoded;
    if (embedded === undefined && /^[ \t]*dashboard_body[ \t]*=/m.test(text)) {
      throw new Failure('invalid', `${source} builds its dashboard in a way that only Terraform can evaluate`, {
        hint: 'Open the template that it names, or the deployed dashboard with --remote.',
      });
    }
    const { json, hadDirectives } = templateToJson(embedded ?? text);
    if (json === text) throw error;
    if (hadDirectives) note(ABOUT_LOOPS);
    return parseJsonText(json, source);
  }
}

/** A dashboard in any of the forms that people keep one in. `source` names it in messages. */
export function parseDashboardText(text: string, source: string): DashboardFile {
  const notes = new Set<string>();
  const parse = (part: string, name: string): unknown => parseTemplate(part, name, (note) => notes.add(note));
  const unwrapped = unwrapBody(parse(text, source), source, (inner) => parse(inner, `${source}, inside its body`));
  return { ...unwrapped, notes: [...notes] };
}

export async function readDashboardStream(
  input: AsyncIterable<Uint8Array | string>,
  name: string,
): Promise<DashboardFile> {
  return parseDashboardText(await readText(input, name, LARGEST_BODY), name);
}

export async function readDashboardFile(path: string): Promise<DashboardFile & { readonly name: string }> {
  const file = parseDashboardText(await readTextFile(path, LARGEST_BODY), path);
  return {
    ...file,
    name: file.name ?? basename(path).replace(/(\.(jsonc?|tf|tftpl|tm?pl|template|j2|jinja2?|erb|ya?ml|txt))+$/i, ''),
  };
}
